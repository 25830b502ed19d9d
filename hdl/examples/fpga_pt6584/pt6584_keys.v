// The key scan. It counts clocks from its own start, as if the press had
// started the oscillator, so its edges need not line up with the glass's.
module pt6584_keys #(
    parameter integer MODE_CLOCKS = 1,
    parameter integer START_CLOCKS = 1,
    parameter integer REQUEST_OFFSET = 0,
    parameter integer SAMPLE_AT = 1024,
    parameter integer RELEASE_AT = 32,
    parameter integer SA_AT = 1
) (
    input  wire        clk,
    input  wire        rst,
    input  wire        halted,
    input  wire [ 1:0] s,
    input  wire [ 1:0] k,
    input  wire [ 4:0] ki,
    input  wire        read_done,
    output reg  [ 5:0] lines,       // bit 0 is KS1
    output reg  [ 1:0] is_segment,  // KS1 and KS2 serve as S54 and S55
    output wire [30:0] key_word,
    output reg         request,
    output wire        muted        // reset, as KS and DO show it
);
  localparam integer T = 32;
  localparam integer ECHO = 3;  // clocks from a KI pin to the ki port
  localparam integer START_CLOCK = START_CLOCKS - 1;
  localparam integer SAMPLE_CLOCK = SAMPLE_AT + ECHO;
  localparam integer RELEASE_CLOCK = (768 + RELEASE_AT) * T + 1 + ECHO;
  localparam integer REQUEST_CLOCK = (800 + REQUEST_OFFSET) * T - 1;

  reg scanning;
  reg [14:0] elapsed;  // clocks; a slot is 2048
  reg [7:0] waited;  // clocks since a scan became due

  // A scan takes the latest mode, so that its first slot is already right.
  wire [4:0] mode_late;
  wire [1:0] s_now, k_now;
  wire unused_moved;

  pt6584_follow #(.WIDTH(5), .CLOCKS(MODE_CLOCKS)) mode_stage (
      .clk(clk), .rst(rst), .d({halted, s, k}), .q(mode_late), .moved(unused_moved)
  );
  assign {muted, s_now, k_now} = scanning ? {halted, s, k} : mode_late;

  wire [1:0] lent = {k_now[1], k_now != 2'b00};
  reg  [5:0] standby;

  always @* begin
    case (s_now)
      2'b01:   standby = 6'b100000;
      2'b10:   standby = 6'b110000;
      default: standby = 6'b111111;
    endcase
    standby[1:0] = standby[1:0] & ~lent;
  end

  // The line that a slot pulses; none outside the two passes.
  function [5:0] line_of(input [3:0] slot);
    line_of = 6'b000001 << (slot < 4'd6 ? slot : slot - 4'd6);
  endfunction

  wire [3:0] driven_slot = elapsed[14:11];

  always @(posedge clk) begin
    is_segment <= muted ? 2'b00 : lent;
    if (muted) lines <= 6'b100000;
    else if (scanning && driven_slot < 4'd12) lines <= standby & line_of(driven_slot);
    else lines <= standby;
  end

  wire [14:0] sampled = elapsed - SAMPLE_CLOCK[14:0];
  wire [3:0] sampled_slot = sampled[14:11];
  wire [4:0] row = |(standby & line_of(sampled_slot)) ? ki : 5'd0;

  reg [29:0] pass1, pass2;
  reg was_down, slept;

  wire down = |ki;
  wire agreed = pass1 == pass2 && pass2 != 30'd0;
  wire still_down = down || was_down;

  always @(posedge clk)
    if (halted) begin
      scanning <= 1'b0;
      request  <= 1'b0;
      waited   <= 8'd0;
      pass2    <= 30'd0;
    end else if (request) begin
      if (read_done) request <= 1'b0;
    end else if (scanning) begin
      elapsed <= elapsed + 15'd1;
      if (sampled[10:0] == 11'd0 && sampled_slot < 4'd12)
        {pass2, pass1} <= {row, pass2, pass1[29:5]};
      if (elapsed == RELEASE_CLOCK[14:0]) was_down <= down;
      // Without a request, a key that is down starts the next scan from standby.
      if (elapsed == REQUEST_CLOCK[14:0]) begin
        scanning <= 1'b0;
        request  <= agreed && still_down;
        if (SA_AT == 1) slept <= |s;
      end
    end else if (down || waited != 8'd0) begin
      waited <= waited + 8'd1;
      if (waited == START_CLOCK[7:0]) begin
        scanning <= 1'b1;
        elapsed  <= 15'd0;
        waited   <= 8'd0;
        was_down <= 1'b0;
        if (SA_AT == 0) slept <= |s;
      end
    end

  assign key_word = {SA_AT == 2 ? |s : slept, pass2};
endmodule
