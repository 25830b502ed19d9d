// Takes the display data into the OSC domain, regrouped into two planes that have two bits a pin, as
// seg_o has. The segment driver can then work on whole vectors, which a simulator does quickly.
module data_crossing #(
  parameter PINS    = 42,
  parameter COMMONS = 3
) (
  input  wire                    osc_i,
  input  wire [PINS*COMMONS-1:0] data_i,   // pin by pin, COM1's bit lowest
  output wire [2*PINS-1:0]       com12_o,  // each pin's bits for COM1 and COM2
  output wire [2*PINS-1:0]       com34_o
);
  wire [2*PINS-1:0] com12, com34;
  genvar pin;
  generate
    for (pin = 0; pin < PINS; pin = pin + 1) begin : gen_pin
      wire [COMMONS-1:0] pin_bits = data_i[COMMONS*pin +: COMMONS];
      assign com12[2*pin +: 2] = pin_bits[1:0];
      assign com34[2*pin +: 2] = {COMMONS == 4 && pin_bits[COMMONS-1], pin_bits[2]};
    end
  endgenerate

  synchroniser #(.WIDTH(2 * PINS)) u_com12_sync (
    .osc_i(osc_i), .rst_ni(1'b1), .async_i(com12), .sync_o(com12_o)
  );
  synchroniser #(.WIDTH(2 * PINS)) u_com34_sync (
    .osc_i(osc_i), .rst_ni(1'b1), .async_i(com34), .sync_o(com34_o)
  );
endmodule
