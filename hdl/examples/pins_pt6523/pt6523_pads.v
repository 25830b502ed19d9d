// A PT6523 laid out like a pad ring: a port for each segment pin, Gray-coded
// levels, and the remaining signals packed into two vectors.
`timescale 1ns / 1ps

// With GATE_DELAYS defined, flip-flops and pads take time in an event
// simulator. cosim ignores the delays.
`ifdef GATE_DELAYS
`define CLK_TO_Q #2
`define PAD #15
`else
`define CLK_TO_Q
`define PAD
`endif

module pt6523_pads (
    input  wire       rc,
    input  wire [3:0] host,  // {CE, CLK, DI, /INH}
    output wire [6:0] rear,  // {COM1, COM2, COM3, oscillator enable}
    output wire [1:0] sg1, sg2, sg3, sg4, sg5, sg6, sg7, sg8, sg9, sg10, sg11, sg12, sg13,
                      sg14, sg15, sg16, sg17, sg18, sg19, sg20, sg21, sg22, sg23, sg24, sg25, sg26,
                      sg27, sg28, sg29, sg30, sg31, sg32, sg33, sg34, sg35, sg36, sg37, sg38, sg39,
                      sg40, sg41, sg42, sg43, sg44, sg45, sg46, sg47, sg48, sg49, sg50, sg51, sg52
);
  localparam [1:0] VSS = 2'b00, VDD2 = 2'b01, VDD1 = 2'b11, VDD = 2'b10;

  wire enable = host[3];
  wire shift_clock = host[2];
  wire serial_in = host[1];
  wire inhibit_n = host[0];

  // Bits move towards the top, so a short transfer still ends in the right place.
  reg [  7:0] address;
  reg [159:0] shifter;

  always @(posedge shift_clock)
    if (enable) shifter <= `CLK_TO_Q {shifter[158:0], serial_in};
    else address <= `CLK_TO_Q {serial_in, address[7:1]};

  reg [155:0] pixels;  // D1 at the top
  reg third_bias, all_off, power_save;

  always @(negedge enable)
    if (address == 8'h41) {pixels, third_bias, all_off, power_save} <= `CLK_TO_Q shifter[159:1];

  // The frame pauses with the oscillator in power-saving mode.
  reg [6:0] count;  // T within the slot
  reg [2:0] ring;  // bit 0 selects COM1

  always @(posedge rc or negedge inhibit_n)
    if (!inhibit_n) begin
      count <= `CLK_TO_Q 7'd100;
      ring  <= `CLK_TO_Q 3'b100;
    end else if (!power_save) begin
      count <= `CLK_TO_Q count + 7'd1;
      if (&count) ring <= `CLK_TO_Q {ring[1:0], ring[2]};
    end

  wire running = inhibit_n && !power_save;
  reg [1:0] selected, unselected, lit, unlit;

  always @*
    case ({running, third_bias, count[6]})
      3'b100:  {selected, unselected, lit, unlit} = {VDD, VDD1, VSS, VDD};
      3'b101:  {selected, unselected, lit, unlit} = {VSS, VDD2, VDD, VSS};
      3'b110:  {selected, unselected, lit, unlit} = {VDD, VDD2, VSS, VDD1};
      3'b111:  {selected, unselected, lit, unlit} = {VSS, VDD1, VDD, VDD2};
      default: {selected, unselected, lit, unlit} = {VSS, VSS, VSS, VSS};
    endcase

  // A pin's first bit, its highest here, belongs to COM3.
  wire [103:0] front;  // SG1 at the top
  genvar i;
  generate
    for (i = 0; i < 52; i = i + 1) begin : pad
      assign front[2*i+:2] = |(pixels[3*i+:3] & ring) && !all_off ? lit : unlit;
    end
  endgenerate

  assign `PAD {sg1, sg2, sg3, sg4, sg5, sg6, sg7, sg8, sg9, sg10, sg11, sg12, sg13,
               sg14, sg15, sg16, sg17, sg18, sg19, sg20, sg21, sg22, sg23, sg24, sg25, sg26,
               sg27, sg28, sg29, sg30, sg31, sg32, sg33, sg34, sg35, sg36, sg37, sg38, sg39,
               sg40, sg41, sg42, sg43, sg44, sg45, sg46, sg47, sg48, sg49, sg50, sg51, sg52} = front;

  assign `PAD rear = {
    ring[0] ? selected : unselected,
    ring[1] ? selected : unselected,
    ring[2] ? selected : unselected,
    running
  };
endmodule
