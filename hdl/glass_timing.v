// Counts half-slots. The outputs describe the period that the coming OSC edge begins, so that the
// pin registers change on that very edge.
module glass_timing #(
  parameter [6:0] QUARTER_HALF_T = 7'd64  // length of a half-slot at 1/4 duty
) (
  input  wire       osc_i,
  input  wire       on_i,
  input  wire       quarter_i,
  output wire [1:0] common_o,  // the selected common; 0 is COM1
  output wire       second_o   // the second half of the slot
);
  localparam [6:0] THIRD_HALF_T = 7'd64;

  reg       was_on_q, was_quarter_q;
  reg [6:0] age_q, age_d;    // periods into the half-slot, from 1
  reg [2:0] half_q, half_d;  // half-slots into the frame

  wire [6:0] length = quarter_i ? QUARTER_HALF_T : THIRD_HALF_T;
  wire [2:0] last_half = quarter_i ? 3'd7 : 3'd5;
  wire       steady = was_on_q && quarter_i == was_quarter_q;

  // Restarting is the default, which also flushes an X.
  always @* begin
    age_d  = 7'd1;
    half_d = 3'd0;
    if (steady) begin
      if (age_q != length) begin
        age_d  = age_q + 7'd1;
        half_d = half_q;
      end else if (half_q != last_half) begin
        half_d = half_q + 3'd1;
      end
    end
  end

  always @(posedge osc_i) begin
    was_on_q      <= on_i;
    was_quarter_q <= quarter_i;
    age_q         <= age_d;
    half_q        <= half_d;
  end

  assign {common_o, second_o} = half_d;
endmodule
