// Each top module has outputs that are all 1 while pull is 0, and all 0 while it is 1, apart from
// the vectors: in those only bit 1 is like that, bit 2 is pull and bit 0 is 0.
module pad (input pull, output pin);
  assign pin = pull ? 1'b0 : 1'bz;
endmodule

module relay (input pull, output pin);
  wire inner;
  pad pad (pull, inner);
  assign pin = inner;
endmodule

module plain (input pull, output logic [1:0] pins);
  always_comb pins = {pull, 1'b0};
endmodule

// Every net has one driver.
module single (input pull, output direct, nested, relayed, unsized, named, output [2:0] bits, joined, padded, mixed, wired);
  localparam Z = 1'bz;
  wire inner = pull ? 1'b0 : 1'bz;
  assign direct = pull ? 1'b0 : 1'bz, unsized = !pull ? 'bz : 0;
  pad pad (pull, nested);
  relay relay (pull, relayed);
  assign named = pull ? 1'b0 : Z;
  assign bits[0] = 0, bits[1] = pull ? 1'b0 : 1'bz, bits[2] = pull;
  assign joined = {pull, pull ? 1'b0 : 1'bz, 1'b0};
  pad bit_pad (pull, padded[1]);
  assign padded[2] = pull, padded[0] = 0;
  plain plain (pull, {mixed[2], mixed[0]});
  assign mixed[1] = pull ? 1'b0 : 1'bz;
  assign wired = {pull, inner, 1'b0};
endmodule

// Only Verilator can tell that two pads share a net.
module two_pads (input pull, idle, output first, last, relayed);
  pad a (pull, first), b (idle, first);
  pad c (idle, last), d (pull, last);
  relay relay (pull, relayed);
endmodule
