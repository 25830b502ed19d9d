// Two flip-flops a bit, into the OSC domain. Bits cross independently: two that change together
// may arrive one period apart.
module synchroniser #(
  parameter WIDTH = 1
) (
  input  wire             osc_i,
  input  wire             rst_ni,
  input  wire [WIDTH-1:0] async_i,
  output reg  [WIDTH-1:0] sync_o
);
  reg [WIDTH-1:0] meta_q;

  always @(posedge osc_i or negedge rst_ni) begin
    if (!rst_ni) begin
      sync_o <= {WIDTH{1'b0}};
      meta_q <= {WIDTH{1'b0}};
    end else begin
      sync_o <= meta_q;
      meta_q <= async_i;
    end
  end
endmodule
