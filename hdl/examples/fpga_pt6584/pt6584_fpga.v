// A PT6584 for an FPGA: one clock, synchronised inputs, registered outputs.
// T is 32 clocks.
//
// Each parameter is something that the datasheet leaves open, and the range in
// brackets is what the default profile accepts. A lag is in T from pin to pin;
// 0 means as soon as the pipeline can, which is five clocks.
module pt6584_fpga #(
    // Where the frame stands when the display starts, in T [0 to 511].
    parameter integer START_PHASE = 0,
    // 1 lets the frame run on while the display is dark.
    parameter integer FREE_RUNNING = 0,
    // From the fall of CE to new display data on the glass [0 to 68].
    parameter integer DATA_LAG = 1,
    // From a control change or reset to the glass [0 to 68].
    parameter integer CONTROL_LAG = 1,
    // From a control change or reset to KS and DO [0 to 4].
    parameter integer KS_LAG = 1,
    // From its cause to the start of a scan [0 to 4].
    parameter integer SCAN_LAG = 1,
    // Clocks by which the segments trail the commons [-15 to 15].
    parameter integer SKEW = 0,
    // Clocks by which KS3 to KS5 trail KS6 [-15 to 15].
    parameter integer KS_SKEW = 0,
    // The request comes at 800T plus this [-2 to 2].
    parameter integer REQUEST_OFFSET = 0,
    // KI is sampled this many clocks into a slot [1 to 2048, clear of KS_SKEW].
    parameter integer SAMPLE_AT = 1024,
    // A key counts as still down if it is down at the request time, or this
    // many T after the second pass [0 to 32].
    parameter integer RELEASE_AT = 32,
    // SA is the mode at: 0 the start of the scan, 1 the request, 2 the read.
    parameter integer SA_AT = 1,
    // Clocks from a CL or CE edge to DO [4 to 24 at 16 MHz].
    parameter integer DO_DELAY = 4,
    // The level code of an idle common at 1/2 bias [1 or 2].
    parameter integer HALF_LEVEL = 2
) (
    input  wire         clk,
    input  wire         por_n,
    input  wire         res_n,
    input  wire         ce,
    input  wire         cl,
    input  wire         di,
    input  wire [  4:0] ki,
    output wire [109:0] seg,
    output wire [  7:0] com,
    output wire [  3:0] ks,
    output reg          dout
);
  // Every path spends three clocks on the way in and one on the way out.
  function integer lag_clocks(input integer periods);
    lag_clocks = periods == 0 ? 1 : 32 * periods - 4;
  endfunction

  wire powered, ce_sync, cl_sync, di_sync, res_n_sync;
  wire [4:0] ki_sync;

  pt6584_delay #(.WIDTH(4), .CLOCKS(2)) bus_synchroniser (
      .clk(clk), .d({por_n, ce, cl, di}), .q({powered, ce_sync, cl_sync, di_sync})
  );
  pt6584_delay #(.WIDTH(6), .CLOCKS(3)) pin_synchroniser (
      .clk(clk), .d({res_n, ki}), .q({res_n_sync, ki_sync})
  );

  wire rst = !powered;
  wire [219:0] display;
  wire [1:0] s, k;
  wire [2:0] p;
  wire sc, dr, loaded, selected, reply, read_done;
  wire [30:0] key_word;

  pt6584_bus bus (
      .clk(clk), .rst(rst), .ce(ce_sync), .cl(cl_sync), .di(di_sync),
      .display(display), .s(s), .k(k), .p(p), .sc(sc), .dr(dr), .loaded(loaded),
      .key_word(key_word), .selected(selected), .reply(reply), .read_done(read_done)
  );

  wire halted = !loaded || !res_n_sync;
  wire [109:0] glass;

  pt6584_glass #(
      .START_PHASE(START_PHASE), .FREE_RUNNING(FREE_RUNNING),
      .DATA_CLOCKS(lag_clocks(DATA_LAG)), .CONTROL_CLOCKS(lag_clocks(CONTROL_LAG)),
      .SKEW(SKEW), .HALF_LEVEL(HALF_LEVEL)
  ) driver (
      .clk(clk), .rst(rst), .halted(halted), .display(display),
      .sleep(|s), .p(p), .sc(sc), .dr(dr), .seg(glass), .com(com)
  );

  wire [5:0] lines;
  wire [1:0] is_segment;
  wire request, muted;

  pt6584_keys #(
      .MODE_CLOCKS(lag_clocks(KS_LAG)), .START_CLOCKS(lag_clocks(SCAN_LAG)),
      .REQUEST_OFFSET(REQUEST_OFFSET), .SAMPLE_AT(SAMPLE_AT),
      .RELEASE_AT(RELEASE_AT), .SA_AT(SA_AT)
  ) scanner (
      .clk(clk), .rst(rst), .halted(halted), .s(s), .k(k), .ki(ki_sync),
      .read_done(read_done), .lines(lines), .is_segment(is_segment),
      .key_word(key_word), .request(request), .muted(muted)
  );

  assign seg[105:0]   = glass[105:0];
  assign seg[107:106] = is_segment[0] ? glass[107:106] : {2{lines[0]}};
  assign seg[109:108] = is_segment[1] ? glass[109:108] : {2{lines[1]}};

  pt6584_delay #(.WIDTH(3), .CLOCKS(KS_SKEW)) ks3_to_5 (.clk(clk), .d(lines[4:2]), .q(ks[2:0]));
  pt6584_delay #(.WIDTH(1), .CLOCKS(-KS_SKEW)) ks6 (.clk(clk), .d(lines[5]), .q(ks[3]));

  // The request is gone by the time the bus lets go of DO, so DO cannot dip.
  wire selected_late, reply_late;

  pt6584_delay #(.WIDTH(2), .CLOCKS(DO_DELAY - 4)) do_pipe (
      .clk(clk), .d({selected, reply}), .q({selected_late, reply_late})
  );

  always @(posedge clk) dout <= muted || (selected_late ? reply_late : !request);
endmodule
