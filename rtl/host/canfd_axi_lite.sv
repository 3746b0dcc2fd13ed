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

`ifdef CANFD_ASSERTIONS
  // verilator coverage_off
  // Each f_*_waits_q: at the last edge this channel was valid and not ready.
  logic f_aw_waits_q, f_w_waits_q, f_b_waits_q, f_ar_waits_q, f_r_waits_q;
  logic f_write_open_q, f_read_open_q;  // taken, and not yet answered
  logic [12:0] f_awaddr_q, f_araddr_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {f_aw_waits_q, f_w_waits_q, f_b_waits_q, f_ar_waits_q, f_r_waits_q} <= '0;
      {f_write_open_q, f_read_open_q, f_awaddr_q, f_araddr_q} <= '0;
    end else begin
      f_aw_waits_q <= awvalid_i && !wready_o;
      f_w_waits_q  <= wvalid_i && !wready_o;
      f_b_waits_q  <= bvalid_o && !bready_i;
      f_ar_waits_q <= arvalid_i && !arready_o;
      f_r_waits_q  <= rvalid_o && !rready_i;
      f_awaddr_q   <= awaddr_i;
      f_araddr_q   <= araddr_i;
      if (awvalid_i && wvalid_i && wready_o) f_write_open_q <= 1'b1;
      else if (bvalid_o && bready_i) f_write_open_q <= 1'b0;
      if (arvalid_i && arready_o) f_read_open_q <= 1'b1;
      else if (rvalid_o && rready_i) f_read_open_q <= 1'b0;
    end
  end

  // verilator lint_off SYNCASYNCNET
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (f_aw_waits_q) master_holds_aw: assume (awvalid_i && awaddr_i == f_awaddr_q);
      if (f_w_waits_q) master_holds_w: assume (wvalid_i);
      if (f_ar_waits_q) master_holds_ar: assume (arvalid_i && araddr_i == f_araddr_q);

      if (f_b_waits_q) bvalid_holds: assert (bvalid_o);
      if (f_r_waits_q) rvalid_holds: assert (rvalid_o);
      if (wready_o) takes_one_whole_write: assert (awvalid_i && wvalid_i && !f_write_open_q);
      if (arready_o) takes_one_read: assert (arvalid_i && !f_read_open_q);
      one_answer_per_write: assert (bvalid_o == f_write_open_q);
      one_answer_per_read: assert (rvalid_o == f_read_open_q);
    end
  end
  // verilator lint_on SYNCASYNCNET
  // verilator coverage_on
`endif

endmodule

`default_nettype wire
