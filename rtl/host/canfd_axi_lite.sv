// AXI4-Lite slave. A write waits for both its address and its data, and takes them together.
//
// A channel asks for nothing while its answer waits, which is at least one cycle. A request on the
// other channel goes first then, so neither starves.
`default_nettype none

module canfd_axi_lite (
  input  wire logic        clk_i,
  input  wire logic        rst_ni,
  input  wire logic [12:0] awaddr_i,  // word addresses
  input  wire logic [12:0] araddr_i,
  input  wire logic        awvalid_i,
  input  wire logic        wvalid_i,
  input  wire logic        bready_i,
  input  wire logic        arvalid_i,
  input  wire logic        rready_i,
  output logic             wready_o,  // also AWREADY
  output logic             bvalid_o,
  output logic             arready_o,
  output logic             rvalid_o,

  output logic             request_o,
  output logic             write_o,
  output logic      [12:0] addr_o,
  input  wire logic        write_next_i,  // the write takes effect at the end of the next cycle
  input  wire logic        read_next_i    // the read data are there after the next cycle
);

  assign write_o   = awvalid_i && wvalid_i && !bvalid_o;
  assign request_o = write_o || (arvalid_i && !rvalid_o);
  assign addr_o    = write_o ? awaddr_i : araddr_i;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      wready_o  <= 1'b0;
      bvalid_o  <= 1'b0;
      arready_o <= 1'b0;
      rvalid_o  <= 1'b0;
    end else begin
      wready_o  <= write_next_i;
      bvalid_o  <= wready_o || (bvalid_o && !bready_i);
      arready_o <= read_next_i;
      rvalid_o  <= arready_o || (rvalid_o && !rready_i);
    end
  end

endmodule

`default_nettype wire
