// One input for each way to use a clock. The run loop may skip only what makes no difference.
module clocking_styles (
    input rise, fall, both, level, gated, divided, shown, sampled, data, rst_n,
    output logic [7:0] rises = 0, falls = 0, ups = 0, downs = 0, gates = 0, halves = 0, shows = 0,
    output logic [7:0] history = 0, resettable,
    output logic latched,
    output copy
);
  logic half = 0;
  wire gate = gated & data;

  always @(posedge rise) rises <= rises + 1;
  always @(negedge fall) falls <= falls + 1;
  always @(posedge both) ups <= ups + 1;
  always @(negedge both) downs <= downs + 1;
  always_latch if (!level) latched = data;
  always @(negedge gate) gates <= gates + 1;
  always @(posedge divided) half <= !half;
  always @(negedge half) halves <= halves + 1;
  always @(posedge shown) shows <= shows + 1;
  assign copy = shown;
  always @(negedge fall) history <= {history[5:0], sampled, rise};
  always @(posedge rise or negedge rst_n)
    if (!rst_n) resettable <= 0;
    else resettable <= resettable + 1;
endmodule
