// A PT6553 in one module, with the datasheet's pin names. Inputs are sampled
// on the rising edge of OSC, and SG, COM and KO all change on the falling edge.
// The frame counter never stops or restarts. DO is left to an external pad.
module pt6553 (
    input             OSC,
    input             VDET,  // high while the supply is too low
    input             CE, CLK, DI,
    output            DO_OE,  // high pulls DO low
    input             KI1, KI2, KI3, KI4, KI5,
    output reg        KO3, KO4, KO5, KO6,
    output reg [ 1:0] COM1, COM2, COM3,
    output reg [83:0] SG
);
  // ---- Serial input: each bit goes straight to its place in the frame.

  reg [ 7:0] ADDR;
  reg [56:1] RX;
  reg [ 5:0] RXN = 6'd1;  // the number of the next bit
  wire WR = CE && ADDR == 8'h42;
  wire RD = CE && ADDR == 8'h43;

  always @(posedge CLK)
    if (!CE) ADDR <= {DI, ADDR[7:1]};
    else if (RXN <= 6'd56) RX[RXN] <= DI;

  always @(posedge CLK or negedge WR)
    if (!WR) RXN <= 6'd1;
    else if (RXN <= 6'd56) RXN <= RXN + 6'd1;

  reg [126:1] D;
  reg S0, S1, K0, K1, P0, P1, SC, DR;
  reg [2:0] GOT;  // the frames that have arrived
  reg REQ, ACK;  // they differ while a request is pending

  wire [3:0] unused_zeros = RX[46:43];
  wire [2:0] DD = ADDR == 8'h42 ? 3'b001 << {RX[55], RX[56]} : 3'b000;

  always @(negedge CE) begin
    if (DD[0]) {DR, SC, P1, P0, K1, K0, S1, S0, D[42:1]} <= {RX[54:47], RX[42:1]};
    if (DD[1]) D[84:43] <= RX[42:1];
    if (DD[2]) D[126:85] <= RX[42:1];
  end

  always @(negedge CE or posedge VDET)
    if (VDET) {GOT, ACK} <= 4'd0;
    else begin
      GOT <= GOT | DD;
      if (ADDR == 8'h43) ACK <= REQ;
    end

  // ---- Serial output: a token walks along the key data.

  reg [30:1] KD;
  reg [31:0] TOKEN;
  wire SLEEP = S0 || S1;

  always @(negedge CLK or negedge RD)
    if (!RD) TOKEN <= 32'd1;
    else TOKEN <= TOKEN << 1;

  assign DO_OE = &GOT && (CE ? RD && !(|(TOKEN & {SLEEP, KD, 1'b0})) : REQ != ACK);

  // ---- Key scan. KO shows STEP one T later and DO does not wait, so on the
  // pins the request comes 614T after the start.

  reg [5:1] KI;
  reg RUN, PENDING;

  always @(posedge OSC or posedge VDET)
    if (VDET) {KI, RUN, PENDING} <= 7'd0;
    else {KI, RUN, PENDING} <= {KI5, KI4, KI3, KI2, KI1, &GOT, REQ != ACK};

  reg BUSY, SAME;
  reg [9:0] STEP;  // T since the scan began

  wire [6:1] STANDBY = {1'b1, S0 || !S1, {2{S0 == S1}}, S0 == S1 && !K0, S0 == S1 && !K0 && !K1};
  wire [9:0] ROW = STEP / 10'd48 % 10'd6;
  wire PULSING = BUSY && STEP < 10'd576;
  wire [6:1] KO = !RUN ? 6'b110100 : PULSING ? STANDBY & (6'd1 << ROW) : STANDBY;
  wire [5:1] SEEN = |KO ? KI : 5'd0;
  wire FOUND = SAME && |KD && |KI;

  always @(negedge OSC or posedge VDET)
    if (VDET) {BUSY, SAME, STEP, KD, REQ} <= 43'd0;
    else if (!BUSY || STEP == 10'd614) begin
      STEP <= 10'd0;
      SAME <= 1'b1;
      BUSY <= RUN && !PENDING && |KI && !(BUSY && FOUND);
      if (BUSY && FOUND) REQ <= !REQ;
    end else begin
      STEP <= STEP + 10'd1;
      if (PULSING && STEP % 10'd48 == 10'd8) begin
        KD <= {SEEN, KD[30:6]};
        if (STEP >= 10'd288 && SEEN != KD[5:1]) SAME <= 1'b0;
      end
    end

  // ---- Output registers.

  reg [8:0] FRAME = 9'd217;  // {common, second half, T in the half-slot}
  always @(posedge OSC) FRAME <= FRAME == 9'd383 ? 9'd0 : FRAME + 9'd1;

  wire BLANK = !RUN || SLEEP;
  wire [4:1] PORT = {P0 && P1, P0, {2{P0 || P1}}};

  // Takes a level for the first half of a slot, and mirrors it in the second.
  function [1:0] wave(input [1:0] first);
    wave = BLANK ? 2'd0 : FRAME[6] ? 2'd3 - first : first;
  endfunction

  function [1:0] common(input [1:0] number);
    common = wave(FRAME[8:7] == number ? 2'd3 : DR ? 2'd2 : 2'd1);
  endfunction

  function [1:0] segment(input [2:0] bits);
    segment = wave(bits[FRAME[8:7]] && !SC ? 2'd0 : DR ? 2'd3 : 2'd2);
  endfunction

  integer n;

  always @(negedge OSC) begin
    {COM1, COM2, COM3} <= {common(2'd0), common(2'd1), common(2'd2)};
    {KO6, KO5, KO4, KO3} <= KO[6:3];
    for (n = 1; n <= 42; n = n + 1) SG[2*n-1-:2] <= segment(D[3*n-:3]);
    for (n = 1; n <= 4; n = n + 1) if (PORT[n]) SG[2*n-1-:2] <= {2{RUN && D[3*n-2]}};
    if (!K0 && !K1) SG[81:80] <= {2{KO[1]}};
    if (!K0) SG[83:82] <= {2{KO[2]}};
  end
endmodule
