// Copies d to q once they have differed for CLOCKS clocks, so no change waits
// longer than that. It stands in for a deep pipeline at the cost of a counter.
module pt6584_follow #(
    parameter integer WIDTH  = 1,
    parameter integer CLOCKS = 1
) (
    input  wire             clk,
    input  wire             rst,
    input  wire [WIDTH-1:0] d,
    output reg  [WIDTH-1:0] q,
    output reg              moved  // q was loaded on the last edge
);
  localparam integer LAST = CLOCKS - 1;

  reg [15:0] waited;

  always @(posedge clk) begin
    moved  <= 1'b0;
    waited <= 16'd0;
    if (rst || q != d) begin
      if (rst || waited == LAST[15:0]) begin
        q     <= d;
        moved <= 1'b1;
      end else waited <= waited + 16'd1;
    end
  end
endmodule
