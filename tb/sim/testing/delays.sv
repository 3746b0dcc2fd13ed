// Keeps its own time.
`timescale 1ns / 1ps

module delays (
  input  wire logic clk, a, stops,
  input  wire logic [7:0] d,
  output logic late, ready, tick,
  output logic [7:0] q, ticks
);
  assign #2.5 late = a;
  always_ff @(posedge clk) q <= #1 d;

  initial begin
    {ready, tick, ticks} = '0;
    #12 ready = 1;
    repeat (6) #5 tick = !tick;
    if (stops) #3 $finish;
  end

  always @(posedge tick) ticks <= ticks + 1'b1;
endmodule
