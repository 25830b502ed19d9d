// Princeton PT6584: 55 segment pins at 1/4 duty, four ports, 30 keys.
module pt6584 (
  input  wire         osc_i,
  input  wire         por_ni,
  input  wire         res_ni,
  input  wire         ce_i,
  input  wire         cl_i,
  input  wire         di_i,
  input  wire [4:0]   ki_i,
  output wire [109:0] seg_o,
  output wire [7:0]   com_o,
  output wire [3:0]   ks_o,
  output wire         do_o
);
  wire [7:0]  address;
  wire [71:0] frame;
  ccb_receiver #(.FRAME_BITS(72)) u_receiver (
    .ce_i(ce_i), .cl_i(cl_i), .di_i(di_i), .address_o(address), .frame_o(frame)
  );

  wire       s0, s1, k0, k1, p0, p1, p2, sc, dr;
  wire [1:0] direction = {frame[70], frame[71]};
  wire       unused_zeros = |frame[60:56];
  assign {dr, sc, p2, p1, p0, k1, k0, s1, s0} = frame[69:61];

  wire         write;
  reg  [220:1] data_q;  // numbered as in the datasheet
  always @(negedge ce_i) begin
    if (write) begin
      case (direction)
        2'd0: data_q[56:1] <= frame[55:0];
        2'd1: data_q[112:57] <= frame[55:0];
        2'd2: data_q[168:113] <= frame[55:0];
        2'd3: data_q[220:169] <= frame[51:0];
      endcase
    end
  end

  keyed_core #(
    .PINS(55), .COMMONS(4), .PORTS(4), .QUARTER_HALF_T(7'd64), .KEY_SLOT_T(64), .REQUEST_T(800)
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
    .port_count_i  ({1'b0, p0, p1, p2}),
    .sc_i          (sc),
    .dr_i          (dr),
    .quarter_next_i(1'b1),
    .quarter_i     (1'b1),
    .data_i        (data_q),
    .seg_o         (seg_o),
    .com_o         (com_o),
    .ks_o          (ks_o),
    .do_o          (do_o)
  );
endmodule
