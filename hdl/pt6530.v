// Princeton PT6530: 76 segment pins at 1/3 duty or 75 at 1/4, eight ports, 30 keys. The frame
// layout and the 48T half-slot at 1/4 duty are assumed.
module pt6530 (
  input  wire         osc_i,
  input  wire         por_ni,
  input  wire         res_ni,
  input  wire         ce_i,
  input  wire         cl_i,
  input  wire         di_i,
  input  wire [4:0]   ki_i,
  output wire [151:0] seg_o,
  output wire [5:0]   com_o,
  output wire [3:0]   ks_o,
  output wire         do_o
);
  wire [7:0]  address;
  wire [95:0] frame;
  ccb_receiver #(.FRAME_BITS(96)) u_receiver (
    .ce_i(ce_i), .cl_i(cl_i), .di_i(di_i), .address_o(address), .frame_o(frame)
  );

  wire       s0, s1, k0, k1, p0, p1, p2, p3, sc, dr, dt;
  wire [1:0] direction = {frame[94], frame[95]};
  wire       unused_zeros = |frame[82:78];
  assign {dt, dr, sc, p3, p2, p1, p0, k1, k0, s1, s0} = frame[93:83];

  // Each frame is kept as it came, at its greater length, so that it may arrive before DT does.
  wire        write;
  reg  [77:0] first_q;
  reg  [75:0] second_q, third_q;
  reg  [71:0] fourth_q;
  reg         quarter_q;
  wire        quarter_d = direction == 2'd0 ? !dt : quarter_q;
  always @(negedge ce_i) begin
    if (write) begin
      quarter_q <= quarter_d;
      case (direction)
        2'd0: first_q <= frame[77:0];
        2'd1: second_q <= frame[75:0];
        2'd2: third_q <= frame[75:0];
        2'd3: fourth_q <= frame[71:0];
      endcase
    end
  end

  wire [227:0] thirds = {third_q[74:0], second_q[74:0], first_q};
  // At 1/4 duty S74 is COM4 and has no data.
  wire [303:0] quarters = {fourth_q[71:64], 4'b0000, fourth_q[63:0], third_q, second_q,
                           first_q[75:0]};

  // Four bits a pin at either duty; 1/3 duty never selects the fourth.
  wire [303:0] data;
  genvar pin;
  generate
    for (pin = 0; pin < 76; pin = pin + 1) begin : gen_pin
      assign data[4*pin +: 4] = {quarters[4*pin+3],
                                 quarter_q ? quarters[4*pin +: 3] : thirds[3*pin +: 3]};
    end
  endgenerate

  keyed_core #(
    .PINS(76), .COMMONS(4), .COMMON_PINS(3), .PORTS(8), .QUARTER_HALF_T(7'd48),
    .KEY_SLOT_T(48), .REQUEST_T(615)
  ) u_core (
    .osc_i         (osc_i),
    .por_ni        (por_ni),
    .res_ni        (res_ni),
    .ce_i          (ce_i),
    .cl_i          (cl_i),
    .ki_i          (ki_i),
    .address_i     (address),
    .write_o       (write),
    .direction_i   (direction),
    .s0_i          (s0),
    .s1_i          (s1),
    .k0_i          (k0),
    .k1_i          (k1),
    .port_count_i  ({p0, p1, p2, p3}),
    .sc_i          (sc),
    .dr_i          (dr),
    .quarter_next_i(quarter_d),
    .quarter_i     (quarter_q),
    .data_i        (data),
    .seg_o         (seg_o),
    .com_o         (com_o),
    .ks_o          (ks_o),
    .do_o          (do_o)
  );
endmodule
