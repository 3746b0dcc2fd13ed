// Never returns from a clock edge while `spin` is high.
module spinner (
  input  logic        clk,
  input  logic        spin,
  output logic [31:0] noise
);
  always @(posedge clk) while (spin) noise = $urandom;
endmodule
