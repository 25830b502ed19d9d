// DO's pad for floating.sv, as an inout.
module pad (input pull, inout pin);
  assign pin = pull ? 1'b0 : 1'bz;
endmodule
