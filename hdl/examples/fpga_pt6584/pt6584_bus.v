// The CCB interface, oversampled. A frame that is not 72 bits long is dropped.
module pt6584_bus (
    input  wire         clk,
    input  wire         rst,
    input  wire         ce,
    input  wire         cl,
    input  wire         di,
    output reg  [219:0] display,   // bit 0 is D1
    output wire [  1:0] s,         // {S0, S1}
    output wire [  1:0] k,         // {K0, K1}
    output wire [  2:0] p,         // {P0, P1, P2}
    output wire         sc,
    output wire         dr,
    output wire         loaded,    // every frame has arrived since power-up
    input  wire [ 30:0] key_word,  // {SA, KD30 to KD1}
    output reg          selected,  // CE, a clock later
    output wire         reply,     // DO while selected
    output wire         read_done
);
  reg cl_last;
  always @(posedge clk) {selected, cl_last} <= {ce, cl};

  wire cl_rose = cl && !cl_last;
  wire cl_fell = !cl && cl_last;
  wire ce_fell = !ce && selected;

  reg [ 7:0] address;
  reg [71:0] frame;  // bit 0 came first
  reg [ 6:0] rises;
  reg [ 4:0] falls;

  always @(posedge clk)
    if (!ce) begin
      if (cl_rose) address <= {di, address[7:1]};
      rises <= 7'd0;
      falls <= 5'd0;
    end else begin
      if (cl_rose) frame <= {di, frame[71:1]};
      if (cl_rose && rises != 7'd127) rises <= rises + 7'd1;
      if (cl_fell) falls <= falls + 5'd1;
    end

  wire is_write = address == 8'h42;
  wire is_read = address == 8'h43;
  wire commit = ce_fell && is_write && rises == 7'd72;
  wire [1:0] dd = {frame[70], frame[71]};

  reg [8:0] control;  // bit 0 is S0
  reg [3:0] arrived;

  always @(posedge clk)
    if (rst) begin
      display <= 220'd0;
      control <= 9'd0;
      arrived <= 4'b0000;
    end else if (commit) begin
      case (dd)
        2'b00: display[55:0] <= frame[55:0];
        2'b01: display[111:56] <= frame[55:0];
        2'b10: display[167:112] <= frame[55:0];
        2'b11: display[219:168] <= frame[51:0];
      endcase
      if (dd == 2'b00) control <= frame[69:61];
      arrived[dd] <= 1'b1;
    end

  assign {dr, sc, p[0], p[1], p[2], k[0], k[1], s[0], s[1]} = control;
  assign loaded = &arrived;

  wire [31:0] reply_bits = {key_word, 1'b0};

  assign reply = !is_read || reply_bits[falls];
  assign read_done = ce_fell && is_read;
endmodule
