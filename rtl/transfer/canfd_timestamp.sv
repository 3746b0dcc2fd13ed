// The timestamp counter, and its value at the end of the latest SOF.
`default_nettype none

module canfd_timestamp (
  input  wire logic        clk_i,
  input  wire logic        rst_ni,
  input  wire logic        clear_i,
  input  wire logic        capture_i,  // the last cycle of it counts
  output logic      [15:0] count_o,
  output logic             wrapped_o,  // high in the first cycle after the wrap
  output logic      [15:0] captured_o
);

  localparam integer DividerW = $clog2(canfd_regs_pkg::TimestampCycles);  // of a power of two

  logic [DividerW-1:0] divider_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) {wrapped_o, count_o, divider_q} <= '0;
    else if (clear_i) {wrapped_o, count_o, divider_q} <= '0;
    else {wrapped_o, count_o, divider_q} <= {1'b0, count_o, divider_q} + 1'b1;
  end

  always_ff @(posedge clk_i) if (capture_i) captured_o <= count_o;

endmodule

`default_nettype wire
