// The key scan on the oscillator, as a state machine with a walking row select.
module lcd_keypad (
    input  logic        clk_i,
    input  logic        rst_i,
    input  logic [ 1:0] s_i,
    input  logic [ 1:0] k_i,
    input  logic [ 4:0] column_i,
    output logic [ 5:0] row_o,
    output logic        scanning_o,
    output logic [30:0] key_word_o,
    output logic        raised_o,
    input  logic        answered_i
);
  typedef enum logic [1:0] {Standby, FirstPass, SecondPass, Settle} state_e;

  localparam logic [5:0] SlotLength = 6'd48;
  localparam logic [5:0] SettleLength = 6'd39;  // 615T less two passes
  localparam logic [5:0] SampleTime = 6'd40;

  state_e state_q;
  logic [5:0] timer_q, walk_q, usable;
  logic [29:0] first_q, second_q;
  logic [4:0] column_meta_q, column_q, sample;
  logic [1:0] answered_q;
  logic slept_q, in_pass, any_key, pending;

  assign usable = (s_i == 2'b01 ? 6'b100000 : s_i == 2'b10 ? 6'b110000 : 6'b111111)
                & (k_i[1] ? 6'b111100 : k_i[0] ? 6'b111110 : 6'b111111);

  assign in_pass    = state_q == FirstPass || state_q == SecondPass;
  assign row_o      = rst_i ? 6'b101000 : in_pass ? usable & walk_q : usable;
  assign scanning_o = state_q != Standby;
  assign key_word_o = {slept_q, first_q};
  assign sample     = |(usable & walk_q) ? column_q : '0;
  assign any_key    = |column_q;
  assign pending    = raised_o != answered_q[1];

  always_ff @(posedge clk_i) {column_q, column_meta_q} <= {column_meta_q, column_i};

  always_ff @(posedge clk_i or posedge rst_i) begin
    if (rst_i) begin
      state_q <= Standby;
      walk_q  <= 6'b000001;
      {timer_q, first_q, second_q, answered_q, slept_q, raised_o} <= '0;
    end else begin
      answered_q <= {answered_q[0], answered_i};
      timer_q <= timer_q + 6'd1;
      case (state_q)
        Standby: begin
          timer_q <= 6'd1;
          if (any_key && !pending) begin
            state_q <= FirstPass;
            slept_q <= |s_i;
          end
        end
        FirstPass, SecondPass: begin
          if (timer_q == SampleTime) begin
            if (state_q == FirstPass) first_q <= {sample, first_q[29:5]};
            else second_q <= {sample, second_q[29:5]};
          end
          if (timer_q == SlotLength) begin
            timer_q <= 6'd1;
            walk_q  <= {walk_q[4:0], walk_q[5]};
            if (walk_q[5] && state_q == FirstPass) state_q <= SecondPass;
            else if (walk_q[5]) state_q <= Settle;
          end
        end
        Settle: begin
          if (timer_q == SettleLength) begin
            timer_q <= 6'd1;
            state_q <= Standby;
            if (any_key && first_q == second_q && first_q != '0) raised_o <= !raised_o;
            else if (any_key) begin
              state_q <= FirstPass;
              slept_q <= |s_i;
            end
          end
        end
      endcase
    end
  end
endmodule
