module spinner (input logic clk, spin, input logic [255:0] noise, output logic [31:0] count);
  always @(posedge clk) begin
    if (spin) $display("spinning");
    while (spin) count = count + 1;
  end
endmodule
