// Segment and common levels: 0 VSS, 1 VLCD2, 2 VLCD1, 3 VLCD.
module pt6584_glass #(
    parameter integer START_PHASE = 0,
    parameter integer FREE_RUNNING = 0,
    parameter integer DATA_CLOCKS = 1,
    parameter integer CONTROL_CLOCKS = 1,
    parameter integer SKEW = 0,
    parameter integer HALF_LEVEL = 2
) (
    input  wire         clk,
    input  wire         rst,
    input  wire         halted,
    input  wire [219:0] display,
    input  wire         sleep,
    input  wire [  2:0] p,
    input  wire         sc,
    input  wire         dr,
    output reg  [109:0] seg,
    output reg  [  7:0] com
);
  wire [219:0] shown;
  wire [2:0] ports;
  wire in_reset, asleep, all_off, half_bias, new_data, new_control;

  pt6584_follow #(.WIDTH(220), .CLOCKS(DATA_CLOCKS)) data_stage (
      .clk(clk), .rst(rst), .d(display), .q(shown), .moved(new_data)
  );
  pt6584_follow #(.WIDTH(7), .CLOCKS(CONTROL_CLOCKS)) control_stage (
      .clk(clk), .rst(rst), .d({halted, sleep, p, sc, dr}),
      .q({in_reset, asleep, ports, all_off, half_bias}), .moved(new_control)
  );

  wire dark = in_reset || asleep;

  // Clocks into the frame: {common, second half, T in the half-slot, divider}.
  reg [13:0] phase;
  reg new_half;

  always @(posedge clk) begin
    new_half <= &phase[10:0];
    if (rst || (dark && FREE_RUNNING == 0)) phase <= {START_PHASE[8:0], 5'd0};
    else phase <= phase + 14'd1;
  end

  wire [1:0] common = phase[13:12];
  wire second = phase[11];

  // The pins are loaded only when something has changed, which also keeps the
  // simulation quick.
  wire redraw = new_half || new_data || new_control;
  wire draw_seg, draw_com;

  pt6584_delay #(.CLOCKS(SKEW)) seg_skew (.clk(clk), .d(redraw), .q(draw_seg));
  pt6584_delay #(.CLOCKS(-SKEW)) com_skew (.clk(clk), .d(redraw), .q(draw_com));

  function [1:0] com_level(input [1:0] pin);
    if (dark) com_level = 2'd0;
    else if (pin == common) com_level = second ? 2'd0 : 2'd3;
    else if (half_bias) com_level = HALF_LEVEL[1:0];
    else com_level = second ? 2'd2 : 2'd1;
  endfunction

  function [1:0] seg_level(input is_port, input [3:0] bits);
    if (is_port) seg_level = {2{bits[0] && !in_reset}};
    else if (dark) seg_level = 2'd0;
    else if (bits[common] && !all_off) seg_level = second ? 2'd3 : 2'd0;
    else if (half_bias) seg_level = second ? 2'd0 : 2'd3;
    else seg_level = second ? 2'd1 : 2'd2;
  endfunction

  integer n;

  always @(posedge clk) begin
    if (draw_com) com <= {com_level(2'd3), com_level(2'd2), com_level(2'd1), com_level(2'd0)};
    if (draw_seg)
      for (n = 0; n < 55; n = n + 1)
        seg[2*n+:2] <= seg_level(n < 4 && n[2:0] < ports, shown[4*n+:4]);
  end
endmodule
