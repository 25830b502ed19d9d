// What the chips with keys share: control data, reset, the crossing to OSC, glass and keys. Each
// chip's top module adds its frame layout.
module keyed_core #(
  parameter       PINS           = 42,
  parameter       COMMONS        = 3,
  parameter       COMMON_PINS    = COMMONS,
  parameter       PORTS          = 4,
  parameter [6:0] QUARTER_HALF_T = 7'd64,
  parameter       KEY_SLOT_T     = 48,
  parameter       REQUEST_T      = 615
) (
  input  wire                     osc_i,
  input  wire                     por_ni,
  input  wire                     res_ni,
  input  wire                     ce_i,
  input  wire                     cl_i,
  input  wire [4:0]               ki_i,
  // The transfer on the bus, to be latched when CE falls
  input  wire [7:0]               address_i,
  output wire                     write_o,
  input  wire [1:0]               direction_i,
  input  wire                     s0_i,
  input  wire                     s1_i,
  input  wire                     k0_i,
  input  wire                     k1_i,
  input  wire [3:0]               port_count_i,
  input  wire                     sc_i,
  input  wire                     dr_i,
  input  wire                     quarter_next_i,
  // The top module's own latches
  input  wire                     quarter_i,
  input  wire [PINS*COMMONS-1:0]  data_i,
  output wire [2*PINS-1:0]        seg_o,
  output wire [2*COMMON_PINS-1:0] com_o,
  output wire [3:0]               ks_o,
  output wire                     do_o
);
  assign write_o = address_i == 8'h42;
  wire read = address_i == 8'h43;

  // Names that end in _ce are in the CE domain; the same names without it, in the OSC domain.
  wire             sleep_ce, ks1_to_4_high_ce, ks5_high_ce, all_off_ce, half_bias_ce;
  wire [1:0]       key_pin_ce;
  wire [PORTS-1:0] port_ce;
  control_latch #(.PORTS(PORTS)) u_control (
    .ce_i           (ce_i),
    .load_i         (write_o && direction_i == 2'd0),
    .s0_i           (s0_i),
    .s1_i           (s1_i),
    .k0_i           (k0_i),
    .k1_i           (k1_i),
    .port_count_i   (port_count_i),
    .sc_i           (sc_i),
    .dr_i           (dr_i),
    .sleep_o        (sleep_ce),
    .ks1_to_4_high_o(ks1_to_4_high_ce),
    .ks5_high_o     (ks5_high_ce),
    .key_pin_o      (key_pin_ce),
    .port_o         (port_ce),
    .all_off_o      (all_off_ce),
    .half_bias_o    (half_bias_ce)
  );

  wire loaded_ce;
  power_on_reset u_power_on (
    .por_ni     (por_ni),
    .ce_i       (ce_i),
    .write_i    (write_o),
    .direction_i(direction_i),
    .quarter_i  (quarter_next_i),
    .loaded_o   (loaded_ce)
  );

  wire loaded;
  synchroniser u_loaded_sync (
    .osc_i(osc_i), .rst_ni(por_ni), .async_i(loaded_ce), .sync_o(loaded)
  );

  wire             sleep, ks1_to_4_high, ks5_high, all_off, half_bias, quarter;
  wire [1:0]       key_pin;
  wire [PORTS-1:0] port;
  synchroniser #(.WIDTH(PORTS + 8)) u_control_sync (
    .osc_i  (osc_i),
    .rst_ni (1'b1),
    .async_i({sleep_ce, ks1_to_4_high_ce, ks5_high_ce, all_off_ce, half_bias_ce, quarter_i,
              key_pin_ce, port_ce}),
    .sync_o ({sleep, ks1_to_4_high, ks5_high, all_off, half_bias, quarter, key_pin, port})
  );

  wire       served_ce, served, res_n;
  wire [4:0] ki;
  synchroniser #(.WIDTH(7)) u_event_sync (
    .osc_i(osc_i), .rst_ni(1'b1), .async_i({served_ce, res_ni, ki_i}), .sync_o({served, res_n, ki})
  );

  wire       run = loaded && res_n;
  wire [5:0] lines = {1'b1, ks5_high, {4{ks1_to_4_high}} & {2'b11, key_pin}};

  wire        running, request, ticket;
  wire [5:0]  ks, ks_next;
  wire [30:0] report;
  key_scanner #(.SLOT_T(KEY_SLOT_T), .REQUEST_T(REQUEST_T)) u_scanner (
    .osc_i    (osc_i),
    .rst_ni   (por_ni),
    .run_i    (run),
    .sleep_i  (sleep),
    .lines_i  (lines),
    .ki_i     (ki),
    .served_i (served),
    .running_o(running),
    .ks_next_o(ks_next),
    .ks_o     (ks),
    .request_o(request),
    .ticket_o (ticket),
    .report_o (report)
  );
  assign ks_o = ks[5:2];
  wire unused_ks = |{ks[1:0], ks_next[5:2]};  // KS1 and KS2 have their registers in the glass

  ccb_reader u_reader (
    .por_ni   (por_ni),
    .ce_i     (ce_i),
    .cl_i     (cl_i),
    .read_i   (read),
    .running_i(running),
    .request_i(request),
    .ticket_i (ticket),
    .report_i (report),
    .served_o (served_ce),
    .do_o     (do_o)
  );

  glass #(
    .PINS(PINS), .COMMONS(COMMONS), .COMMON_PINS(COMMON_PINS), .PORTS(PORTS),
    .QUARTER_HALF_T(QUARTER_HALF_T)
  ) u_glass (
    .osc_i      (osc_i),
    .rst_ni     (por_ni),
    .enable_i   (run),
    .sleep_i    (sleep),
    .quarter_i  (quarter),
    .half_bias_i(half_bias),
    .all_off_i  (all_off),
    .data_i     (data_i),
    .port_i     (port),
    .key_pin_i  (key_pin),
    .key_level_i(ks_next[1:0]),
    .seg_o      (seg_o),
    .com_o      (com_o)
  );
endmodule
