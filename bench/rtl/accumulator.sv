// The benchmark's small design: it adds its input to a sum at every clock edge.
`default_nettype none

module accumulator (
  input  wire logic        clk,
  input  wire logic [31:0] addend,
  output logic      [31:0] sum
);

  initial sum = '0;

  always @(posedge clk) sum <= sum + addend;

endmodule

`default_nettype wire
