// A z on the glass that makes way for another driver. Each seg is 2 while pull is 0, and 1 while it is 1.
module source #(parameter [1:0] LEVEL = 0) (input on, output [1:0] seg);
  assign seg = on ? LEVEL : 2'bzz;
endmodule

module two_sources (input pull, output [1:0] seg);
  source #(2) a (!pull, seg);
  source #(1) b (pull, seg);
endmodule

module source_and_assign (input pull, output [1:0] seg);
  source #(2) a (!pull, seg);
  assign seg = pull ? 2'd1 : 2'bzz;
endmodule
