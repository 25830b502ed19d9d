// Scans the key matrix twice, and raises a request when both passes agree. All inputs but rst_ni
// are in the OSC domain.
module key_scanner #(
  parameter SLOT_T    = 48,
  parameter REQUEST_T = 615
) (
  input  wire        osc_i,
  input  wire        rst_ni,
  input  wire        run_i,      // not in reset
  input  wire        sleep_i,
  input  wire [5:0]  lines_i,    // the KS lines that are high in standby
  input  wire [4:0]  ki_i,
  input  wire        served_i,   // equals ticket_o once the request has been read
  output reg         running_o,  // run_i, as the pins have it
  output reg  [5:0]  ks_next_o,  // what ks_o takes at the coming edge
  output reg  [5:0]  ks_o,
  output reg         request_o,
  output reg         ticket_o,
  output wire [30:0] report_o    // SA, KD30 to KD1
);
  localparam [5:0] KS_IN_RESET = 6'b100000;
  localparam integer SLOT_LAST = SLOT_T - 1;
  localparam integer WAIT_LAST = REQUEST_T - 12 * SLOT_T - 1;

  // One-hot: six slots, six more, then the wait for the request time. Zero in standby.
  reg [12:0] slot_q, slot_d;
  reg [5:0]  age_q;
  reg [29:0] keys_q;
  reg        agree_q, asleep_q;

  wire pressed  = |ki_i;
  wire slot_end = age_q == SLOT_LAST[5:0];
  wire scan_end = slot_q[12] && age_q == WAIT_LAST[5:0];
  wire confirm  = scan_end && agree_q && |keys_q && pressed;
  wire unread   = request_o && served_i != ticket_o;
  wire standby  = running_o && slot_q == 13'd0 && !unread;
  wire start    = pressed && (standby || scan_end && !confirm);

  always @* begin
    if (!run_i) slot_d = 13'd0;
    else if (start) slot_d = 13'd1;
    else if (slot_end || scan_end) slot_d = slot_q << 1;
    else slot_d = slot_q;

    if (!run_i) ks_next_o = KS_IN_RESET;
    else if (|slot_d[11:0]) ks_next_o = lines_i & (slot_d[5:0] | slot_d[11:6]);
    else ks_next_o = lines_i;
  end

  // A pin that drives a segment can raise KI too, so a slot with no pulse reads as 0.
  wire [4:0] row = |ks_o ? ki_i : 5'd0;

  always @(posedge osc_i) begin
    slot_q <= slot_d;
    if (start || slot_end) age_q <= 6'd0;
    else age_q <= age_q + 6'd1;

    if (start) begin
      agree_q  <= 1'b1;
      asleep_q <= sleep_i;
    end
    // In the second pass, the row that shifts out is the same line's row of the first.
    if (slot_end && |slot_q[11:6] && row != keys_q[4:0]) agree_q <= 1'b0;
    if (slot_end && |slot_q[11:0]) keys_q <= {row, keys_q[29:5]};
  end

  always @(posedge osc_i or negedge rst_ni) begin
    if (!rst_ni) begin
      running_o <= 1'b0;
      ks_o      <= KS_IN_RESET;
      request_o <= 1'b0;
      ticket_o  <= 1'b0;
    end else begin
      running_o <= run_i;
      ks_o      <= ks_next_o;
      if (!run_i) begin
        request_o <= 1'b0;
      end else if (confirm) begin
        request_o <= 1'b1;
        ticket_o  <= !served_i;
      end else begin
        request_o <= unread;
      end
    end
  end

  assign report_o = {asleep_q, keys_q};
endmodule
