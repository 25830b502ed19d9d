// One input for each way to use a clock. The run loop may skip only what makes no difference.
// Each STYLE after 0 adds a construct that takes the harness to a more general schedule.
module clock_uses #(parameter STYLE = 0) (
    input rise, fall, both, level, gated, divided, shown, sampled, data, rst_n,
    output logic [7:0] rises = 0, falls = 0, ups = 0, downs = 0, gates = 0, halves = 0, shows = 0,
    output logic [7:0] history = 0, resettable,
    output logic latched,
    output copy
);
  logic half = 0;
  // Being public keeps it a signal of its own.
  logic gate /* verilator public_flat_rd */;

  if (STYLE == 1) begin : expression
    always @(negedge (gated & data)) gates <= gates + 1;
  end else begin : named
    assign gate = gated & data;
    always @(negedge gate) gates <= gates + 1;
  end
  if (STYLE == 2) begin : sampling
    assert property (@(posedge rise) rises == 0 || rises == 8'($past(rises) + 1));
  end
  if (STYLE == 3) begin : postponed
    always @(posedge rise) $strobe("%d", rises);
  end

  always @(posedge rise) rises <= rises + 1;
  always @(negedge fall) falls <= falls + 1;
  always @(posedge both) ups <= ups + 1;
  always @(negedge both) downs <= downs + 1;
  always_latch if (!level) latched = data;
  always @(posedge divided) half <= !half;
  always @(negedge half) halves <= halves + 1;
  always @(posedge shown) shows <= shows + 1;
  assign copy = shown;
  always @(negedge fall) history <= {history[5:0], sampled, rise};
  always @(posedge rise or negedge rst_n)
    if (!rst_n) resettable <= 0;
    else resettable <= resettable + 1;
endmodule
