`timescale 1us / 1ns
module basics (
    input clk, other, idle, d, tied, por_n,
    output logic [15:0] count = 0,
    output logic q = 0, crossed = 0,
    output logic [63:0] random, stamp,
    output logic [31:0] cleared, cleared_late, preset,
    output [31:0] unknown,
    output debug, tie_seen
);
  logic [1:0] state;
  logic [1:0] stretch;
  logic [7:0] memory [300];
  wire por = !por_n;

  always @(posedge clk) begin
    count <= #1 count + 1;
    q <= d;
    stamp <= $time;
    if (count == 2) $display("count %0d", count);
    for (int i = 0; i < 300; i++) memory[i] <= 8'(i);
    if (idle) random <= 64'(memory[count[7:0]]);
    unique case (state)
      0: state <= 1;
    endcase
  end
  always @(posedge other) crossed <= count[0];

  // No edge ever reaches these: only the level of the reset can give them a value.
  always @(posedge idle or negedge por_n) if (!por_n) cleared <= 0; else cleared <= cleared + 1;
  always @(posedge idle or posedge por) if (por) preset <= '1; else preset <= preset + 1;
  always @(posedge idle or negedge por_n) if (!por_n) stretch <= 0; else stretch <= {stretch[0], 1'b1};
  always @(posedge idle or negedge stretch[1])
    if (!stretch[1]) cleared_late <= 0;
    else cleared_late <= cleared_late + 1;

  assign unknown = 'x;
  assign debug = clk;
  assign tie_seen = tied;
endmodule
