// Delays a signal by CLOCKS flip-flops; by none if CLOCKS is zero or less.
module pt6584_delay #(
    parameter integer WIDTH  = 1,
    parameter integer CLOCKS = 1
) (
    // verilator lint_off UNUSEDSIGNAL
    input  wire             clk,
    // verilator lint_on UNUSEDSIGNAL
    input  wire [WIDTH-1:0] d,
    output wire [WIDTH-1:0] q
);
  generate
    if (CLOCKS > 0) begin : pipe
      reg  [    WIDTH*CLOCKS-1:0] stages;
      wire [WIDTH*(CLOCKS+1)-1:0] taps = {stages, d};
      always @(posedge clk) stages <= taps[WIDTH*CLOCKS-1:0];
      assign q = taps[WIDTH*CLOCKS+:WIDTH];
    end else begin : direct
      assign q = d;
    end
  endgenerate
endmodule
