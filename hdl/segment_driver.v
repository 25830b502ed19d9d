// The register behind the segment pins. The first pins can be ports, and the last three can be lent to
// COM4, KS1 and KS2.
module segment_driver #(
  parameter PINS  = 42,
  parameter PORTS = 4
) (
  input  wire              osc_i,
  input  wire              rst_ni,
  input  wire              clear_i,
  input  wire [2*PINS-1:0] com12_i,   // each pin's bits for COM1 and COM2
  input  wire [2*PINS-1:0] com34_i,
  input  wire [1:0]        common_i,  // the selected common; 0 is COM1
  input  wire [1:0]        lit_i,
  input  wire [1:0]        dark_i,
  input  wire [PORTS-1:0]  port_i,
  input  wire [2:0]        lent_i,
  input  wire [5:0]        lent_level_i,
  output reg  [2*PINS-1:0] seg_o
);
  localparam [2*PINS-1:0] NONE = {PINS{2'b00}}, LOW = {PINS{2'b01}}, HIGH = {PINS{2'b10}};

  function [2*PINS-1:0] on_every_pin(input [1:0] level);
    on_every_pin = (level[1] ? HIGH : NONE) | (level[0] ? LOW : NONE);
  endfunction

  reg [2*PINS-1:0] plane, shown, seg_d;  // shown has each pin's selected bit twice
  integer          pin;
  always @* begin
    plane = common_i[1] ? com34_i : com12_i;
    shown = common_i[0] ? plane & HIGH | (plane & HIGH) >> 1 : plane & LOW | (plane & LOW) << 1;
    // In this form, data that are still X stay off a blanked display.
    seg_d = on_every_pin(dark_i) ^ (shown & on_every_pin(lit_i ^ dark_i));
    for (pin = 0; pin < PORTS; pin = pin + 1) begin
      if (port_i[pin]) seg_d[2*pin +: 2] = {2{com12_i[2*pin]}};
    end
    for (pin = 0; pin < 3; pin = pin + 1) begin
      if (lent_i[pin]) seg_d[2*(PINS-3+pin) +: 2] = lent_level_i[2*pin +: 2];
    end
  end

  always @(posedge osc_i or negedge rst_ni) begin
    if (!rst_ni) seg_o <= NONE;
    else if (clear_i) seg_o <= NONE;
    else seg_o <= seg_d;
  end
endmodule
