// What the LC75853N and the PT6553 share: 42 segment pins at 1/3 duty, four ports, 30 keys.
module lc75853_core (
  input  wire         osc_i,
  input  wire         por_ni,
  input  wire         ce_i,
  input  wire         cl_i,
  input  wire         di_i,
  input  wire [4:0]   ki_i,
  output wire [83:0]  seg_o,
  output wire [5:0]   com_o,
  output wire [3:0]   ks_o,
  output wire         do_o
);
  wire [7:0]  address;
  wire [55:0] frame;
  ccb_receiver #(.FRAME_BITS(56)) u_receiver (
    .ce_i(ce_i), .cl_i(cl_i), .di_i(di_i), .address_o(address), .frame_o(frame)
  );

  wire       s0, s1, k0, k1, p0, p1, sc, dr;
  wire [1:0] direction = {frame[54], frame[55]};
  wire       unused_zeros = |frame[45:42];
  assign {dr, sc, p1, p0, k1, k0, s1, s0} = frame[53:46];

  // P codes 0 to 3 give 0, 2, 3 and 4 ports.
  wire [3:0] port_count = {1'b0, p0 && p1, p0 != p1, p0 && !p1};

  wire         write;
  reg  [126:1] data_q;  // numbered as in the datasheet
  always @(negedge ce_i) begin
    if (write) begin
      case (direction)
        2'd0: data_q[42:1] <= frame[41:0];
        2'd1: data_q[84:43] <= frame[41:0];
        2'd2: data_q[126:85] <= frame[41:0];
        default: ;
      endcase
    end
  end

  keyed_core #(
    .PINS(42), .COMMONS(3), .PORTS(4), .KEY_SLOT_T(48), .REQUEST_T(615)
  ) u_core (
    .osc_i         (osc_i),
    .por_ni        (por_ni),
    .res_ni        (1'b1),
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
    .port_count_i  (port_count),
    .sc_i          (sc),
    .dr_i          (dr),
    .quarter_next_i(1'b0),
    .quarter_i     (1'b0),
    .data_i        (data_q),
    .seg_o         (seg_o),
    .com_o         (com_o),
    .ks_o          (ks_o),
    .do_o          (do_o)
  );
endmodule
