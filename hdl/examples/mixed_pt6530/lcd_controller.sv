// A PT6530 as part of a larger chip: the bus runs on the system clock, the
// glass and the keys on the RC oscillator. The pads are outside, so each LCD
// pin has a select for each of its four analogue switches, and COM4, KS1 and
// KS2 are not shared with segments.
module lcd_controller #(
    // 0 keeps the oscillator running in sleep, which the datasheet rules out.
    parameter int STOP_IN_SLEEP = 1
) (
    input  logic        sys_clk,
    input  logic        rc_clk,
    output logic        rc_enable,
    input  logic        brownout,     // high while the supply is under VDET
    input  logic        reset,        // /RES, inverted
    input  logic        lamp_test_n,  // low lights every segment
    input  logic        host_select,
    input  logic        host_clock,
    input  logic        host_data,
    inout  wire         host_irq_n,   // DO, open drain
    input  logic [ 4:0] column,
    output logic [ 5:0] row,
    output logic [75:0] front_vlcd,
    output logic [75:0] front_vlcd1,
    output logic [75:0] front_vlcd2,
    output logic [75:0] front_vss,
    output logic [ 3:0] back1,        // {VLCD, VLCD1, VLCD2, VSS}
    output logic [ 3:0] back2,
    output logic [ 3:0] back3,
    output logic [ 3:0] back4
);
  logic [299:0] display;
  logic [ 30:0] key_word;
  logic [  3:0] ports;
  logic [1:0] s, k;
  logic all_off, half_bias, third_duty;
  logic halt, raised, answered, pull_low, scanning;

  lcd_host_port u_host (
      .clk_i       (sys_clk),
      .brownout_i  (brownout),
      .reset_i     (reset),
      .ce_i        (host_select),
      .cl_i        (host_clock),
      .di_i        (host_data),
      .pull_low_o  (pull_low),
      .halt_o      (halt),
      .display_o   (display),
      .s_o         (s),
      .k_o         (k),
      .ports_o     (ports),
      .all_off_o   (all_off),
      .half_bias_o (half_bias),
      .third_duty_o(third_duty),
      .key_word_i  (key_word),
      .raised_i    (raised),
      .answered_o  (answered)
  );

  assign host_irq_n = pull_low ? 1'b0 : 1'bz;

  // Reset takes hold at once, however short it is, and ends on the oscillator.
  logic [1:0] rc_reset_q;

  always_ff @(posedge rc_clk or posedge halt) begin
    if (halt) rc_reset_q <= 2'b11;
    else rc_reset_q <= rc_reset_q << 1;
  end

  lcd_waveforms u_waveforms (
      .clk_i       (rc_clk),
      .rst_i       (rc_reset_q[1]),
      .display_i   (lamp_test_n ? display : '1),
      .sleep_i     (|s),
      .ports_i     (ports),
      .all_off_i   (all_off),
      .half_bias_i (half_bias),
      .third_duty_i(third_duty),
      .front_o     ({front_vlcd, front_vlcd1, front_vlcd2, front_vss}),
      .back_o      ({back4, back3, back2, back1})
  );

  lcd_keypad u_keypad (
      .clk_i     (rc_clk),
      .rst_i     (rc_reset_q[1]),
      .s_i       (s),
      .k_i       (k),
      .column_i  (column),
      .row_o     (row),
      .scanning_o(scanning),
      .key_word_o(key_word),
      .raised_o  (raised),
      .answered_i(answered)
  );

  // In sleep a key must start the oscillator without the help of a clock.
  logic wake;

  assign wake = |column && raised == answered && !halt;
  assign rc_enable = s == 2'b00 || scanning || wake || STOP_IN_SLEEP == 0;
endmodule
