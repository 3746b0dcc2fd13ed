// APB slave. A write has two wait states and a read three, more while the core stores a frame.
`default_nettype none

module canfd_apb (
  input  wire logic clk_i,
  input  wire logic rst_ni,
  input  wire logic psel_i,
  input  wire logic penable_i,
  output logic      pready_o,

  output logic      request_o,
  input  wire logic write_next_i,  // the write takes effect at the end of the next cycle
  input  wire logic read_next_i    // the read data are there after the next cycle
);

  logic reading_q;

  assign request_o = psel_i && penable_i && !pready_o;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      reading_q <= 1'b0;
      pready_o  <= 1'b0;
    end else begin
      reading_q <= read_next_i;
      pready_o  <= write_next_i || reading_q;
    end
  end

endmodule

`default_nettype wire
