// The output side of the CCB bus: DO as the read request, and as key data during a read.
module ccb_reader (
  input  wire        por_ni,
  input  wire        ce_i,
  input  wire        cl_i,
  input  wire        read_i,     // the bus holds the read address
  input  wire        running_i,  // not in reset
  input  wire        request_i,
  input  wire        ticket_i,   // differs from served_o when a request is raised
  input  wire [30:0] report_i,   // SA, KD30 to KD1; steady during a request
  output reg         served_o,   // the ticket of the last request that was read to its end
  output wire        do_o
);
  wire reading = ce_i && read_i;

  reg [4:0] position_q;
  always @(negedge cl_i or negedge reading) begin
    if (!reading) position_q <= 5'd0;
    else position_q <= position_q + 5'd1;
  end

  // The request leaves DO as the read begins. Taken off at the CE fall, it would show for a
  // flip-flop's delay.
  reg claimed_q;
  always @(posedge ce_i or negedge por_ni) begin
    if (!por_ni) claimed_q <= 1'b0;
    else if (read_i) claimed_q <= ticket_i;
  end

  always @(negedge ce_i or negedge por_ni) begin
    if (!por_ni) served_o <= 1'b0;
    else served_o <= claimed_q;
  end

  wire [31:0] stream = {report_i, 1'b0};
  // A host that reads without waiting for a request sees no keys.
  wire key_bit = request_i && stream[position_q];
  wire pending = request_i && claimed_q != ticket_i;

  wire data_low = reading && running_i && !key_bit;
  wire request_low = !ce_i && pending;
  assign do_o = !(data_low || request_low);
endmodule
