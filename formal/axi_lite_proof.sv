// The core's AXI4-Lite pins. The master's rules and the handshakes are in canfd_axi_lite.
`default_nettype none

module axi_lite_proof (
  input wire logic        s_axi_aclk, s_axi_aresetn,
  input wire logic [14:0] s_axi_awaddr, s_axi_araddr,
  input wire logic [31:0] s_axi_wdata,
  input wire logic        s_axi_awvalid, s_axi_wvalid, s_axi_bready, s_axi_arvalid, s_axi_rready
);

  logic s_axi_awready, s_axi_wready, s_axi_bvalid, s_axi_arready, s_axi_rvalid;
  logic [ 1:0] s_axi_bresp, s_axi_rresp;
  logic [31:0] s_axi_rdata;

  canfd #(.C_EN_APB(0)) dut (
    .s_axi_aclk, .s_axi_aresetn,
    .s_axi_awaddr, .s_axi_awvalid, .s_axi_awready, .s_axi_wdata, .s_axi_wvalid, .s_axi_wready,
    .s_axi_bresp, .s_axi_bvalid, .s_axi_bready, .s_axi_araddr, .s_axi_arvalid, .s_axi_arready,
    .s_axi_rdata, .s_axi_rresp, .s_axi_rvalid, .s_axi_rready
  );

  (* probe = "dut" *) wire rst_n, read_next;
  (* probe = "dut.u_core" *) wire hold_host, reg_write, ram_write;
  (* probe = "dut.u_core" *) wire [12:0] addr;
  (* probe = "dut.u_core" *) wire [31:0] wdata;

  core_access u_access (
    .write_done_i (s_axi_wvalid && s_axi_wready),
    .write_addr_i (s_axi_awaddr),
    .write_data_i (s_axi_wdata),
    .read_addr_i  (s_axi_araddr),
    .core_reads_i (read_next),
    .core_writes_i(reg_write || ram_write),
    .core_addr_i  (addr),
    .core_data_i  (wdata)
  );

  // Each channel has its own bound, whatever the other does.
  bounded_wait #(.Cycles(4)) u_write_wait (
    .clk_i    (s_axi_aclk),
    .hold_i   (hold_host),
    .waiting_i(rst_n && s_axi_awvalid && s_axi_wvalid && !s_axi_wready && !s_axi_bvalid)
  );

  bounded_wait #(.Cycles(5)) u_read_wait (
    .clk_i    (s_axi_aclk),
    .hold_i   (hold_host),
    .waiting_i(rst_n && s_axi_arvalid && !s_axi_arready && !s_axi_rvalid)
  );

  logic w_waits_q = 1'b0, r_waits_q = 1'b0, b_waits_q = 1'b0;
  logic [31:0] wdata_q, rdata_q;

  always @(posedge s_axi_aclk) begin
    w_waits_q <= rst_n && s_axi_wvalid && !s_axi_wready;
    b_waits_q <= s_axi_bvalid && !s_axi_bready;
    r_waits_q <= s_axi_rvalid && !s_axi_rready;
    wdata_q   <= s_axi_wdata;
    rdata_q   <= s_axi_rdata;
  end

  always_comb begin
    if (rst_n && w_waits_q) master_holds_wdata: assume (s_axi_wdata == wdata_q);

    if (rst_n && r_waits_q) rdata_holds: assert (s_axi_rdata == rdata_q);
    if (!s_axi_aresetn) silent_in_reset: assert (!s_axi_bvalid && !s_axi_rvalid);
    address_and_data_together: assert (s_axi_awready == s_axi_wready);
    always_okay: assert (s_axi_bresp == '0 && s_axi_rresp == '0);

    a_stalled_write_ends: cover (b_waits_q && s_axi_bvalid && s_axi_bready);
    a_stalled_read_ends: cover (r_waits_q && s_axi_rvalid && s_axi_rready && s_axi_rdata != '0);
    both_answers_wait: cover (s_axi_bvalid && s_axi_rvalid);
    data_before_address: cover (w_waits_q && rst_n && !s_axi_awvalid);
    a_reset_drops_an_answer: cover (r_waits_q && !s_axi_rvalid);
  end

endmodule
