// Princeton PT6523: 52 segment pins at 1/3 duty, with no keys, no ports and no reset but /INH.
module pt6523 (
  input  wire         osc_i,
  input  wire         inh_ni,
  input  wire         ce_i,
  input  wire         cl_i,
  input  wire         di_i,
  output wire [103:0] seg_o,
  output wire [5:0]   com_o
);
  wire [7:0]   address;
  wire [159:0] frame;
  ccb_receiver #(.FRAME_BITS(160)) u_receiver (
    .ce_i(ce_i), .cl_i(cl_i), .di_i(di_i), .address_o(address), .frame_o(frame)
  );

  wire write = address == 8'h41;
  wire unused_last_bit = frame[159];

  // Unlike on the other chips, a pin's first bit belongs to COM3.
  function [155:0] com1_first(input [155:0] sent);
    integer pin;
    for (pin = 0; pin < 52; pin = pin + 1) begin
      com1_first[3*pin +: 3] = {sent[3*pin], sent[3*pin+1], sent[3*pin+2]};
    end
  endfunction

  reg [155:0] data_q;
  reg [2:0]   control_q;
  always @(negedge ce_i) begin
    if (write) begin
      data_q    <= com1_first(frame[155:0]);
      control_q <= frame[158:156];
    end
  end

  wire inh_n, bu, sc, dr;
  synchroniser #(.WIDTH(4)) u_control_sync (
    .osc_i(osc_i), .rst_ni(1'b1), .async_i({inh_ni, control_q}), .sync_o({inh_n, bu, sc, dr})
  );

  glass #(.PINS(52), .COMMONS(3), .PORTS(1)) u_glass (
    .osc_i      (osc_i),
    .rst_ni     (1'b1),
    .enable_i   (inh_n),
    .sleep_i    (bu),
    .quarter_i  (1'b0),
    .half_bias_i(!dr),
    .all_off_i  (sc),
    .data_i     (data_q),
    .port_i     (1'b0),
    .key_pin_i  (2'b00),
    .key_level_i(2'b00),
    .seg_o      (seg_o),
    .com_o      (com_o)
  );
endmodule
