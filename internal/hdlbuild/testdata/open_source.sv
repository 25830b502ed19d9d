// As open_drain.sv, with a pin that has a pull-down instead.
module open_source (input pull, output source, drain);
  pulldown (source);
  assign source = pull ? 1'bz : 1'b1;
  assign drain = pull ? 1'b0 : 1'bz;
endmodule
