// While pull is 0, the pins of the glass and KS float, and DO is released.
module floating (input pull, output [3:0] ks_o, output logic [5:0] com, output [1:0] S7, output dout);
  for (genvar n = 0; n < 4; n++) assign ks_o[n] = pull ? 1'b0 : 1'bz;
  always_comb com = pull ? '0 : 'z;
  assign S7 = pull ? 2'b00 : 2'bZZ;
  pad pad (pull, dout);
endmodule
