module failures #(parameter HUGE = 0) (input clk, input [3:0] mode, output logic [31:0] sink = 0, output ring);
  logic [7:0] rom [4];
  string text = "grows";

  function automatic int huge(int n);
    /* verilator no_inline_task */
    int scratch [1 << 20];
    for (int i = 0; i < n; i++) scratch[(i * 7919) % (1 << 20)] = i;
    return scratch[n];
  endfunction

  assign ring = mode == 6 && sink != 0 ? !ring : 1'b0;

  always @(posedge clk) begin
    case (mode)
      1: $finish;
      2: $stop;
      3: $fatal(1, "fatal %0d", 42);
      4: $error("an error");
      5: assert (sink == 1);
      6: sink = 1;
      7: $readmemh("rom.hex", rom);
      8: while (mode == 8) text = {text, text};
      9: while (mode == 9) sink++;
      10: while (mode == 10) $display("chatter %0d", sink);
      11: if (HUGE) sink = huge(sink + 100);
      12: begin sink = $fopen("written.txt", "w"); sink |= $test$plusargs("x"); end
      13: begin
        repeat (10000) $display("ten thousand lines of this");
        $error("last words");
      end
      default: sink = 32'(rom[mode[1:0]]) + text.len();
    endcase
  end
endmodule
