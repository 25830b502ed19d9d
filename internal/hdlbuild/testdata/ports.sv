// Every shape of port, and every way to write an open-drain pin.
package shapes;
  typedef enum logic [1:0] {LOW, MID, HIGH} level_t;
  typedef struct packed {logic [2:0] tag; level_t level;} record_t;
endpackage

interface link;
  logic pull;
endinterface

module pad (link from, output pin);
  assign pin = from.pull ? 1'b0 : 1'bz;
endmodule

module ports #(parameter WIDE = 8, parameter NAME = "none") (
    input clk, pull,
    input [0:3] rising,
    input [1:0] pair [1:2],
    input [69:0] big,
    output logic [WIDE-1:0] wide,
    output [7:4] template,
    output [1:-2] two__bars,
    output [2:0][1:0] grid,
    output [1:3][1:0] rising_grid,
    output [1:0] lcd [3:2],
    output square [2][2],
    output shapes::record_t record,
    output shapes::level_t level,
    output named, \odd.name ,
    output do, nested, gate,
    output [2:0] partly,
    output logic combinational, registered,
    inout bus,
    inout [1:0] gpio,
    output [2:0] heard
);
  assign wide = {1'b1, {WIDE - 3{1'b0}}, big[69], big[0]};
  assign template = {3'b0, rising[0]};
  assign two__bars = {pair[2], pair[1]};
  assign grid = {2'd3, 2'd0, 2'd1};
  assign rising_grid = grid;
  assign lcd[3] = 2'd3;
  assign lcd[2] = 2'd2;
  assign square[0][0] = 0, square[0][1] = 1, square[1][0] = 0, square[1][1] = 0;
  assign record = '{tag: 3'd5, level: shapes::MID};
  assign level = shapes::HIGH;
  assign named = NAME == "mine";
  assign \odd.name = ports.pull;

  link wires ();
  assign wires.pull = pull;
  pad pad (wires, nested);
  assign do = pull ? 1'b0 : 1'bz;
  bufif1 (gate, 1'b0, pull);
  assign partly[0] = 1'b0;
  assign partly[1] = pull ? 1'b0 : 1'bz;
  assign partly[2] = pull;
  always_comb if (pull) combinational = 1'b0; else combinational = 1'bz;
  always_ff @(posedge clk) registered <= pull ? '0 : 'z;
  assign bus = pull ? 1'b0 : 1'bz;
  assign gpio[0] = pull ? 1'b0 : 1'bz;
  assign heard = {gpio[1], gpio[0], bus};
endmodule
