// Habits of older Verilog, among them a loop through one vector that never really oscillates.
`resetall
`timescale 100ps / 10ps
`celldefine
module old_cell (y, a, b);
  output y;
  input a, b;
  nand #(2, 3) (y, a, b);
  specify
    (a => y) = 1;
  endspecify
endmodule
`endcelldefine

module old_count (clk, q);
  parameter STEP = 1;
  input clk;
  output [7:0] q;
  reg [7:0] q;
  initial q = 0;
  always @(posedge clk) q = #1 q + STEP;
endmodule

module old_style (clk, set_n, reset_n, key, q, count, chain, held, do);
  input clk, set_n, reset_n, key;
  output q, held, do;
  output [7:0] count;
  output [2:0] chain;
  reg held, do;
  supply1 high;

  old_cell upper (q, set_n, q_n), lower (q_n, reset_n, q);
  old_count counter (clk, count);
  defparam counter.STEP = 3;
  assign chain = {chain[1:0], count[0] & high};
  always @(key or set_n) if (!set_n) held <= key;
  always @(negedge clk or negedge reset_n)
    if (!reset_n) do <= 1'bz;
    else
      case (1'b1)  // synopsys full_case parallel_case
        key: do <= 1'b0;
      endcase
  initial begin
    $dumpfile("old.vcd");
    $dumpvars;
  end
endmodule

module sister (input clk);
  old_style inner (.clk(clk));
endmodule

module unrelated (input clk);
endmodule
