// DO's pad for floating.sv, as an output.
module pad (input pull, output pin);
  assign pin = pull ? 1'b0 : 1'bz;
endmodule
