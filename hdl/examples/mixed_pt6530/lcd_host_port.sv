// The CCB interface on the system clock. Frames are stored as they came and
// split by DT on the way out, so their order does not matter.
module lcd_host_port (
    input  logic         clk_i,
    input  logic         brownout_i,
    input  logic         reset_i,
    input  logic         ce_i,
    input  logic         cl_i,
    input  logic         di_i,
    output logic         pull_low_o,
    output logic         halt_o,
    output logic [299:0] display_o,     // bit 0 is D1
    output logic [  1:0] s_o,           // {S0, S1}
    output logic [  1:0] k_o,           // {K0, K1}
    output logic [  3:0] ports_o,
    output logic         all_off_o,
    output logic         half_bias_o,
    output logic         third_duty_o,
    input  logic [ 30:0] key_word_i,    // steady while a request is pending
    input  logic         raised_i,      // toggles to raise a request
    output logic         answered_o     // follows raised_i when a read ends
);
  localparam logic [7:0] WriteAddress = 8'h42;
  localparam logic [7:0] ReadAddress = 8'h43;

  typedef struct packed {logic brownout, reset, ce, cl, di;} pins_t;

  pins_t meta_q, pins_q;
  logic ce_q, cl_q;

  always_ff @(posedge clk_i) begin
    meta_q <= {brownout_i, reset_i, ce_i, cl_i, di_i};
    pins_q <= meta_q;
    {ce_q, cl_q} <= {pins_q.ce, pins_q.cl};
  end

  logic [ 7:0] address_q;
  logic [95:0] shift_q;  // the last bit on the wire is bit 0
  logic ended, writing, reading;

  assign ended   = ce_q && !pins_q.ce;
  assign writing = address_q == WriteAddress;
  assign reading = address_q == ReadAddress;

  always_ff @(posedge clk_i) begin
    if (pins_q.cl && !cl_q) begin
      if (pins_q.ce) shift_q <= {shift_q[94:0], pins_q.di};
      else address_q <= {pins_q.di, address_q[7:1]};
    end
  end

  function automatic logic [77:0] leading_bits(logic [95:0] frame);
    for (int i = 0; i < 78; i++) leading_bits[i] = frame[95-i];
  endfunction

  logic [77:0] bank0_q;
  logic [75:0] bank1_q, bank2_q;
  logic [71:0] bank3_q;

  always_ff @(posedge clk_i) begin
    if (ended && writing) begin
      case (shift_q[1:0])
        2'b00: begin
          bank0_q <= leading_bits(shift_q);
          {s_o, k_o, ports_o, all_off_o, half_bias_o, third_duty_o} <= shift_q[12:2];
        end
        2'b01: bank1_q <= 76'(leading_bits(shift_q));
        2'b10: bank2_q <= 76'(leading_bits(shift_q));
        2'b11: bank3_q <= 72'(leading_bits(shift_q));
      endcase
    end
  end

  assign display_o = third_duty_o ? {72'd0, bank2_q[74:0], bank1_q[74:0], bank0_q}
                                  : {bank3_q, bank2_q, bank1_q, bank0_q[75:0]};

  // Once the power-on reset has ended, a change of duty cannot bring it back.
  logic [3:0] arrived_q;
  logic loaded_q, halt_d;

  assign halt_d = !loaded_q || pins_q.reset;

  always_ff @(posedge clk_i) begin
    halt_o <= halt_d;
    if (pins_q.brownout) begin
      arrived_q <= '0;
      loaded_q  <= 1'b0;
    end else begin
      if (ended && writing) arrived_q[shift_q[1:0]] <= 1'b1;
      if (&arrived_q[2:0] && (third_duty_o || arrived_q[3])) loaded_q <= 1'b1;
    end
  end

  // DO follows CL and CE by four clocks at most: 1 us at 4 MHz.
  logic [31:0] reply_q;
  logic [ 1:0] raised_q;
  logic        running_q;  // covers the clock that halt_o takes to clear raised_i

  always_ff @(posedge clk_i) begin
    running_q <= !halt_d;

    if (!ce_q) reply_q <= {key_word_i, 1'b1};
    else if (cl_q && !pins_q.cl) reply_q <= {1'b1, reply_q[31:1]};

    raised_q <= {raised_q[0], raised_i};
    if (ended && reading) answered_o <= raised_q[1];
    pull_low_o <= ce_q ? reading && !reply_q[0] : raised_q[1] != answered_o;

    if (halt_d || !running_q) begin
      reply_q    <= '0;
      raised_q   <= '0;
      answered_o <= 1'b0;
      pull_low_o <= 1'b0;
    end
  end
endmodule
