// Switch selects for the glass, registered on the oscillator. The inputs come
// from the system clock unsynchronised: a write that meets an edge leaves a
// pin on its old or new level for one T, which the glass cannot show.
module lcd_waveforms (
    input  logic             clk_i,
    input  logic             rst_i,
    input  logic [299:0]     display_i,
    input  logic             sleep_i,
    input  logic [  3:0]     ports_i,
    input  logic             all_off_i,
    input  logic             half_bias_i,
    input  logic             third_duty_i,
    output logic [  3:0][75:0] front_o,  // by level, then by pin
    output logic [  3:0][ 3:0] back_o    // by pin, then by level
);
  localparam logic [3:0] Vss = 4'b0001, Vlcd2 = 4'b0010, Vlcd1 = 4'b0100, Vlcd = 4'b1000;

  logic [5:0] remaining_q;  // T left in this half-slot
  logic [1:0] common_q;
  logic second_q, third_duty_q;

  always_ff @(posedge clk_i or posedge rst_i) begin
    if (rst_i) begin
      {remaining_q, common_q, second_q, third_duty_q} <= '0;
    end else if (sleep_i || third_duty_i != third_duty_q) begin
      {remaining_q, common_q, second_q} <= '0;
      third_duty_q <= third_duty_i;
    end else if (remaining_q != '0) begin
      remaining_q <= remaining_q - 6'd1;
    end else begin
      remaining_q <= third_duty_q ? 6'd63 : 6'd47;
      second_q <= !second_q;
      if (second_q) common_q <= third_duty_q && common_q == 2'd2 ? 2'd0 : common_q + 2'd1;
    end
  end

  // VLCD1 and VLCD2 are tied at 1/2 bias, so the commons need not know the bias.
  logic [3:0] com_selected, com_idle, seg_on, seg_off;

  always_comb begin
    if (sleep_i) {com_selected, com_idle, seg_on, seg_off} = {4{Vss}};
    else if (second_q) {com_selected, com_idle, seg_on, seg_off} = {Vss, Vlcd1, Vlcd, half_bias_i ? Vss : Vlcd2};
    else {com_selected, com_idle, seg_on, seg_off} = {Vlcd, Vlcd2, Vss, half_bias_i ? Vlcd : Vlcd1};
  end

  // The display bits of a pin, COM1's lowest. At 1/4 duty S74 has none.
  function automatic logic [3:0] bits_of(int pin);
    if (third_duty_q) return {1'b0, display_i[3*pin+:3]};
    if (pin < 73) return display_i[4*pin+:4];
    return pin == 73 ? 4'd0 : display_i[4*(pin-1)+:4];
  endfunction

  function automatic logic [3:0][75:0] front_levels();
    logic [3:0] bits, level;
    logic [75:0] vlcd, vlcd1, vlcd2, vss;
    for (int pin = 0; pin < 76; pin++) begin
      bits = bits_of(pin);
      if (pin < 8 && pin < int'(ports_i)) level = bits[0] ? Vlcd : Vss;
      else level = bits[common_q] && !all_off_i ? seg_on : seg_off;
      {vlcd[pin], vlcd1[pin], vlcd2[pin], vss[pin]} = level;
    end
    return {vlcd, vlcd1, vlcd2, vss};
  endfunction

  always_ff @(posedge clk_i or posedge rst_i) begin
    if (rst_i) begin
      front_o <= {228'd0, {76{1'b1}}};
      back_o  <= {4{Vss}};
    end else begin
      front_o <= front_levels();
      for (int pin = 0; pin < 4; pin++) back_o[pin] <= 2'(pin) == common_q ? com_selected : com_idle;
      if (third_duty_q) back_o[3] <= Vss;
    end
  end
endmodule
