// Asserts a reset at once and releases it at the second clock edge after its cause has gone.
`default_nettype none

module canfd_reset_sync (
  input  wire logic clk_i,
  input  wire logic rst_ni,
  output logic      rst_no
);

  // The initial value makes an FPGA power up in reset.
  (* ASYNC_REG = "TRUE" *) logic [1:0] cdc_reset_q = 2'b00;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) cdc_reset_q <= 2'b00;
    else cdc_reset_q <= {cdc_reset_q[0], 1'b1};
  end

  assign rst_no = cdc_reset_q[1];

endmodule

`default_nettype wire
