// The input side of the CCB bus. Both outputs are steady when CE falls, which is when the chip
// latches them.
module ccb_receiver #(
  parameter FRAME_BITS = 56
) (
  input  wire                  ce_i,
  input  wire                  cl_i,
  input  wire                  di_i,
  output reg  [7:0]            address_o,
  output reg  [FRAME_BITS-1:0] frame_o     // in wire order: bit 0 came first
);
  // Bits enter at the top, so a short transfer fills the end of the frame.
  always @(posedge cl_i) begin
    if (ce_i) frame_o <= {di_i, frame_o[FRAME_BITS-1:1]};
    else address_o <= {di_i, address_o[7:1]};
  end
endmodule
