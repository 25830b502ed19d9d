// hdl/examples/vhdl_pt6523 in Verilog, with the same timing, so that lock-step can judge it.
module pt6523 (
  input              osc, inh_n, ce, cl, di,
  output reg [103:0] seg,
  output reg [5:0]   com
);
  reg [7:0]   address;
  reg [159:0] shifter;  // the first bit on the wire ends up lowest
  reg [156:1] d;
  reg         dr, sc, bu;
  reg [8:0]   phase;

  always @(posedge cl)
    if (ce) shifter <= {di, shifter[159:1]};
    else address <= {di, address[7:1]};

  always @(negedge ce) if (address == 8'h41) {bu, sc, dr, d} <= shifter[158:0];

  wire dark = !inh_n || bu;
  always @(posedge osc)
    if (dark || phase == 383) phase <= 0;
    else phase <= phase + 9'd1;
  wire [2:0] half = phase[8:6];

  function [1:0] wave(input [1:0] first);
    wave = dark ? 2'd0 : half[0] ? ~first : first;
  endfunction

  integer n;
  always @(dark, half, d, dr, sc) begin
    for (n = 0; n < 3; n = n + 1) com[2*n +: 2] = wave(n == half / 2 ? 2'd3 : 2'd1);
    for (n = 1; n <= 52; n = n + 1) seg[2*n-2 +: 2] = wave(d[3*n-half/2] && !sc ? 2'd0 : dr ? 2'd2 : 2'd3);
  end
endmodule
