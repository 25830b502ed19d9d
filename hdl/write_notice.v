// Tells the OSC domain that the latches may have changed, however many writes fit in one period.
module write_notice (
  input  wire osc_i,
  input  wire ce_i,
  input  wire write_i,   // the bus holds the write address
  output wire written_o
);
  // Free of glitches, because the address moves only while CE is low.
  wire writing = ce_i && write_i;

  // The second bit outlasts data that take an extra period to cross.
  reg [1:0] recent_q;
  always @(posedge osc_i or posedge writing) begin
    if (writing) recent_q <= 2'b11;
    else recent_q <= {1'b0, recent_q[1]};
  end

  synchroniser u_sync (.osc_i(osc_i), .rst_ni(1'b1), .async_i(recent_q[0]), .sync_o(written_o));
endmodule
