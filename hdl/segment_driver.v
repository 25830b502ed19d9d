// The register behind the segment pins. Any pin can be a port, and the last three can be lent to
// COM4, KS1 and KS2.
module segment_driver #(
  parameter PINS    = 42,
  parameter COMMONS = 3
) (
  input  wire                    osc_i,
  input  wire                    rst_ni,
  input  wire                    clear_i,
  input  wire                    redraw_i,  // some other input may have changed
  input  wire [PINS*COMMONS-1:0] data_i,    // pin by pin, COM1's bit lowest
  input  wire [COMMONS-1:0]      select_i,
  input  wire [1:0]              lit_i,
  input  wire [1:0]              dark_i,
  input  wire [PINS-1:0]         port_i,
  input  wire [2:0]              lent_i,
  input  wire [5:0]              lent_level_i,
  output reg  [2*PINS-1:0]       seg_o
);
  // A function, so that a simulator runs the loop only on a redraw.
  function [2*PINS-1:0] draw(input [PINS*COMMONS-1:0] data);
    integer           pin;
    reg [COMMONS-1:0] pin_bits;
    reg [1:0]         level;
    begin
      for (pin = 0; pin < PINS; pin = pin + 1) begin
        pin_bits = data[COMMONS*pin +: COMMONS];
        level = |(pin_bits & select_i) ? lit_i : dark_i;
        draw[2*pin +: 2] = port_i[pin] ? {2{pin_bits[0]}} : level;
      end
      for (pin = 0; pin < 3; pin = pin + 1) begin
        if (lent_i[pin]) draw[2*(PINS-3+pin) +: 2] = lent_level_i[2*pin +: 2];
      end
    end
  endfunction

  always @(posedge osc_i or negedge rst_ni) begin
    if (!rst_ni) seg_o <= {2*PINS{1'b0}};
    else if (clear_i) seg_o <= {2*PINS{1'b0}};
    else if (redraw_i) seg_o <= draw(data_i);
  end
endmodule
