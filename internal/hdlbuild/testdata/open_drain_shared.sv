// As open_drain.sv, with the constructs that make every z stay a z.
module io_pad (input pull, inout pin);
  assign pin = pull ? 1'b0 : 1'bz;
endmodule

module shared (input pull, idle, output twice, muxed, relayed, io_relayed, gated, output [2:0] bits, mixed, generated,
               inout io, two_pads, inout [2:0] gpio);
  tri bus;
  wire inner, gate;
  pulldown (idle);
  assign twice = pull ? 0 : 'z;
  assign twice = idle ? 0 : 'z;
  assign bus = pull ? 1'b0 : 1'bz;
  assign bus = pull ? 1'bz : 1'b1;
  assign muxed = bus;
  relay relay (pull, relayed);
  io_pad inner_pad (pull, inner);
  assign io_relayed = inner;
  bufif1 buffer (gate, 1'b0, pull);
  assign gated = gate;
  assign bits[0] = 0, bits[1] = pull ? 1'b0 : 1'bz, bits[2] = pull;
  plain plain (pull, {mixed[2], mixed[0]});
  assign mixed[1] = pull ? 1'b0 : 1'bz;
  for (genvar n = 0; n < 3; n++) assign generated[n] = (n == 1 ? pull : n == 2 ? !pull : 1) ? 1'b0 : 1'bz;
  io_pad io_pad (pull, io);
  pad a (pull, two_pads), b (idle, two_pads);
  assign gpio[0] = 0, gpio[1] = pull ? 1'b0 : 1'bz, gpio[2] = pull;
endmodule
