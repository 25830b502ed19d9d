// No chip at all: a counter moves the pins that the host reacts to. stub.vhd does the same.
module stub (osc, por_n, ce, cl, di, ki, seg, com, ks, dout);
  parameter PINS = 42;
  input osc, por_n, ce, cl, di;
  input [4:0] ki;
  output [2*PINS-1:0] seg;
  output [0:5] com;
  output [3:0] ks;
  inout dout;

  reg [11:0] count = 0;
  always @(posedge osc) count <= count + (ki == 0 ? 12'd1 : 12'd3);

  assign seg = {count[9:6], {2 * PINS - 4{1'b0}}};
  assign com = count[11:6];
  assign ks = count[8:5];
  assign dout = (ce ? di : count[9] && count[7]) ? 1'b0 : 1'bz;
endmodule
