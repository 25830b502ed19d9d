// VDET's reset: it lasts until a frame with each direction code has been written.
module power_on_reset (
  input  wire       por_ni,
  input  wire       ce_i,
  input  wire       write_i,
  input  wire [1:0] direction_i,
  input  wire       quarter_i,    // 1/4 duty, which has a fourth frame, holds after this write
  output reg        loaded_o
);
  reg [3:0] arrived_q, arrived_d;

  always @* begin
    arrived_d = arrived_q;
    case (direction_i)
      2'd0: arrived_d[0] = 1'b1;
      2'd1: arrived_d[1] = 1'b1;
      2'd2: arrived_d[2] = 1'b1;
      2'd3: arrived_d[3] = 1'b1;
    endcase
  end

  wire complete = &arrived_d[2:0] && (arrived_d[3] || !quarter_i);

  always @(negedge ce_i or negedge por_ni) begin
    if (!por_ni) begin
      arrived_q <= 4'b0000;
      loaded_o  <= 1'b0;
    end else if (write_i) begin
      arrived_q <= arrived_d;
      if (complete) loaded_o <= 1'b1;
    end
  end
endmodule
