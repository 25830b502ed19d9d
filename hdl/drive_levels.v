// The waveform tables: the level of each kind of pin in one half-slot.
module drive_levels (
  input  wire       on_i,
  input  wire       second_i,
  input  wire       half_bias_i,
  input  wire       all_off_i,
  output reg  [1:0] selected_o,    // the selected common
  output reg  [1:0] unselected_o,  // the other commons
  output reg  [1:0] lit_o,         // a segment whose bit is 1
  output reg  [1:0] dark_o         // a segment whose bit is 0
);
  localparam [1:0] VSS = 2'd0, VLCD2 = 2'd1, VLCD1 = 2'd2, VLCD = 2'd3;

  always @* begin
    selected_o = second_i ? VSS : VLCD;
    lit_o      = second_i ? VLCD : VSS;
    if (half_bias_i) begin
      unselected_o = VLCD2;
      dark_o       = second_i ? VSS : VLCD;
    end else begin
      unselected_o = second_i ? VLCD1 : VLCD2;
      dark_o       = second_i ? VLCD2 : VLCD1;
    end
    if (all_off_i) lit_o = dark_o;
    if (!on_i) {selected_o, unselected_o, lit_o, dark_o} = {4{VSS}};
  end
endmodule
