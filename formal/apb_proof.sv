// The core's APB pins. The master's rules and the handshake are in canfd_apb.
`default_nettype none

module apb_proof (
  input wire logic        apb_clk, apb_resetn, apb_psel, apb_penable, apb_pwrite,
  input wire logic [14:0] apb_paddr,
  input wire logic [31:0] apb_pwdata
);

  logic apb_pready, apb_perror;
  logic [31:0] apb_prdata;

  canfd #(.C_EN_APB(1)) dut (
    .apb_clk, .apb_resetn, .apb_paddr, .apb_psel, .apb_penable, .apb_pwrite, .apb_pwdata,
    .apb_prdata, .apb_pready, .apb_perror
  );

  (* probe = "dut" *) wire rst_n, read_next;
  (* probe = "dut.u_core" *) wire hold_host, reg_write, ram_write;
  (* probe = "dut.u_core" *) wire [12:0] addr;
  (* probe = "dut.u_core" *) wire [31:0] wdata;
  (* probe = "dut.g_apb.u_apb" *) wire f_served_q, reading_q;

  wire done = apb_psel && apb_penable && apb_pready;

  core_access u_access (
    .write_done_i (done && apb_pwrite),
    .write_addr_i (apb_paddr),
    .write_data_i (apb_pwdata),
    .read_addr_i  (apb_paddr),
    .core_reads_i (read_next),
    .core_writes_i(reg_write || ram_write),
    .core_addr_i  (addr),
    .core_data_i  (wdata)
  );

  bounded_wait #(.Cycles(3)) u_wait (
    .clk_i    (apb_clk),
    .hold_i   (hold_host),
    .waiting_i(rst_n && apb_psel && apb_penable && !apb_pready)
  );

  logic open_q = 1'b0, wrote_q = 1'b0;
  logic [47:0] request, request_q;
  logic [ 1:0] reads_q = '0;

  assign request = {apb_pwrite, apb_paddr, apb_pwrite ? apb_pwdata : 32'd0};

  always @(posedge apb_clk) begin
    open_q    <= rst_n && apb_psel && !done;
    request_q <= request;
    reads_q   <= {reads_q[0], read_next};
    if (done) wrote_q <= apb_pwrite;
  end

  always_comb begin
    if (rst_n && open_q) master_holds_request: assume (request == request_q);

    if (done && !apb_pwrite) ready_with_the_read_data: assert (reads_q[1]);
    if (!apb_resetn) silent_in_reset: assert (!apb_pready);
    never_an_error: assert (!apb_perror);
    if (f_served_q) lemma_served_ends_soon: assert (reading_q || apb_pready);

    a_read_after_a_write: cover (wrote_q && done && !apb_pwrite && apb_prdata != '0);
    a_reset_drops_a_transfer: cover (open_q && !rst_n);
  end

endmodule
