// Everything that drives the panel. All inputs but rst_ni and data_i are in the OSC domain, and
// show on the pins at the next edge.
module glass #(
  parameter       PINS           = 42,
  parameter       COMMONS        = 3,
  parameter       COMMON_PINS    = COMMONS,  // if fewer, COM4 borrows the segment pin before KS1
  parameter       PORTS          = 4,
  parameter [6:0] QUARTER_HALF_T = 7'd64
) (
  input  wire                     osc_i,
  input  wire                     rst_ni,
  input  wire                     enable_i,  // low holds every pin low
  input  wire                     sleep_i,   // spares ports and key lines
  input  wire                     quarter_i,
  input  wire                     half_bias_i,
  input  wire                     all_off_i,
  input  wire [PINS*COMMONS-1:0]  data_i,    // straight from the latches
  input  wire [PORTS-1:0]         port_i,
  input  wire [1:0]               key_pin_i,
  input  wire [1:0]               key_level_i,
  output wire [2*PINS-1:0]        seg_o,
  output reg  [2*COMMON_PINS-1:0] com_o
);
  wire on = enable_i && !sleep_i;

  wire [1:0] common;
  wire       second;
  glass_timing #(.QUARTER_HALF_T(QUARTER_HALF_T)) u_timing (
    .osc_i    (osc_i),
    .on_i     (on),
    .quarter_i(quarter_i),
    .common_o (common),
    .second_o (second)
  );

  wire [1:0] selected, unselected, lit, dark;
  drive_levels u_levels (
    .on_i        (on),
    .second_i    (second),
    .half_bias_i (half_bias_i),
    .all_off_i   (all_off_i),
    .selected_o  (selected),
    .unselected_o(unselected),
    .lit_o       (lit),
    .dark_o      (dark)
  );

  wire [2*COMMONS-1:0] com_d;
  genvar n;
  generate
    for (n = 0; n < COMMONS; n = n + 1) begin : gen_common
      assign com_d[2*n +: 2] = common == n ? selected : unselected;
    end
  endgenerate

  always @(posedge osc_i or negedge rst_ni) begin
    if (!rst_ni) com_o <= {2*COMMON_PINS{1'b0}};
    else com_o <= com_d[2*COMMON_PINS-1:0];
  end

  wire com4_borrows = COMMON_PINS < COMMONS && quarter_i;

  wire [2*PINS-1:0] com12, com34;
  data_crossing #(.PINS(PINS), .COMMONS(COMMONS)) u_data (
    .osc_i(osc_i), .data_i(data_i), .com12_o(com12), .com34_o(com34)
  );

  segment_driver #(.PINS(PINS), .PORTS(PORTS)) u_segments (
    .osc_i       (osc_i),
    .rst_ni      (rst_ni),
    .clear_i     (!enable_i),
    .com12_i     (com12),
    .com34_i     (com34),
    .common_i    (common),
    .lit_i       (lit),
    .dark_i      (dark),
    .port_i      (port_i),
    .lent_i      ({key_pin_i, com4_borrows}),
    .lent_level_i({{2{key_level_i[1]}}, {2{key_level_i[0]}}, com_d[2*COMMONS-1 -: 2]}),
    .seg_o       (seg_o)
  );
endmodule
