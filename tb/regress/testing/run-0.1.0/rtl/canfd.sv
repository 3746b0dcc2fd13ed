// Stands for the RTL of the run that canbench 0.1.0 stored beside this folder. An edit changes its hash.
module canfd (input logic clk, input logic set, output logic flag);
  always_ff @(posedge clk) if (set) flag <= 1'b1;
endmodule
