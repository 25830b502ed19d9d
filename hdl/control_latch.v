// The control data of the chips with keys. They are decoded before the latch, so that each bit
// that crosses to OSC has a meaning of its own, and no code between old and new can be seen.
module control_latch #(
  parameter PORTS = 4
) (
  input  wire             ce_i,
  input  wire             load_i,
  input  wire             s0_i,
  input  wire             s1_i,
  input  wire             k0_i,
  input  wire             k1_i,
  input  wire [3:0]       port_count_i,
  input  wire             sc_i,
  input  wire             dr_i,
  output reg              sleep_o,
  output reg              ks1_to_4_high_o,  // in standby
  output reg              ks5_high_o,
  output reg  [1:0]       key_pin_o,        // KS2, KS1 scan keys instead of driving segments
  output reg  [PORTS-1:0] port_o,
  output reg              all_off_o,
  output reg              half_bias_o
);
  always @(negedge ce_i) begin
    if (load_i) begin
      sleep_o         <= s0_i || s1_i;
      ks1_to_4_high_o <= s0_i == s1_i;
      ks5_high_o      <= s0_i || !s1_i;
      key_pin_o       <= {!k0_i, !k0_i && !k1_i};
      port_o          <= ~({PORTS{1'b1}} << port_count_i);
      all_off_o       <= sc_i;
      half_bias_o     <= dr_i;
    end
  end
endmodule
