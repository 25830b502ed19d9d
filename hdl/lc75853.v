// Sanyo LC75853N.
module lc75853 (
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
  lc75853_core u_core (
    .osc_i (osc_i),
    .por_ni(por_ni),
    .ce_i  (ce_i),
    .cl_i  (cl_i),
    .di_i  (di_i),
    .ki_i  (ki_i),
    .seg_o (seg_o),
    .com_o (com_o),
    .ks_o  (ks_o),
    .do_o  (do_o)
  );
endmodule
