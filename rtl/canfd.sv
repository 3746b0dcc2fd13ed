// A CAN FD controller, register-compatible with the Xilinx CAN FD v2.0 core (PG223).
`default_nettype none

module canfd #(
  parameter integer C_EN_APB          = 0,   // host interface: 0 AXI4-Lite, 1 APB
  parameter integer NUM_OF_TX_BUF     = 32,  // 8, 16 or 32
  parameter integer RX_MODE           = 0,   // 0 FIFOs, 1 mailboxes
  parameter integer NUM_OF_RX_MB_BUF  = 48,  // 16, 32 or 48
  parameter integer C_RX_FIFO_0_DEPTH = 64,  // 32 or 64
  parameter integer EN_RX_FIFO_1      = 1,   // 0 or 1
  parameter integer C_RX_FIFO_1_DEPTH = 64   // 32 or 64
) (
  // AXI4-Lite
  input  wire logic        s_axi_aclk,
  input  wire logic        s_axi_aresetn,
  input  wire logic [14:0] s_axi_awaddr,
  input  wire logic        s_axi_awvalid,
  output logic             s_axi_awready,
  input  wire logic [31:0] s_axi_wdata,
  input  wire logic        s_axi_wvalid,
  output logic             s_axi_wready,
  output logic      [ 1:0] s_axi_bresp,
  output logic             s_axi_bvalid,
  input  wire logic        s_axi_bready,
  input  wire logic [14:0] s_axi_araddr,
  input  wire logic        s_axi_arvalid,
  output logic             s_axi_arready,
  output logic      [31:0] s_axi_rdata,
  output logic      [ 1:0] s_axi_rresp,
  output logic             s_axi_rvalid,
  input  wire logic        s_axi_rready,

  // APB
  input  wire logic        apb_clk,
  input  wire logic        apb_resetn,
  input  wire logic [14:0] apb_paddr,
  input  wire logic        apb_psel,
  input  wire logic        apb_penable,
  input  wire logic        apb_pwrite,
  input  wire logic [31:0] apb_pwdata,
  output logic      [31:0] apb_prdata,
  output logic             apb_pready,
  output logic             apb_perror,

  // CAN
  input  wire logic can_clk,
  input  wire logic can_clk_x2,  // twice can_clk, with a rising edge at each of its edges
  output logic      can_phy_tx,
  input  wire logic can_phy_rx,

  output logic ip2bus_intrevent
);

  // Not every tool has $error at elaboration, but each names a module that it cannot find.
  if (C_EN_APB != 0 && C_EN_APB != 1) begin : g_bad_apb
    C_EN_APB_must_be_0_or_1 u_stop ();
  end
  if (NUM_OF_TX_BUF != 8 && NUM_OF_TX_BUF != 16 && NUM_OF_TX_BUF != 32) begin : g_bad_tx_buffers
    NUM_OF_TX_BUF_must_be_8_16_or_32 u_stop ();
  end
  if (RX_MODE != 0 && RX_MODE != 1) begin : g_bad_rx_mode
    RX_MODE_must_be_0_or_1 u_stop ();
  end
  if (NUM_OF_RX_MB_BUF != 16 && NUM_OF_RX_MB_BUF != 32 && NUM_OF_RX_MB_BUF != 48) begin : g_bad_mb
    NUM_OF_RX_MB_BUF_must_be_16_32_or_48 u_stop ();
  end
  if (C_RX_FIFO_0_DEPTH != 32 && C_RX_FIFO_0_DEPTH != 64) begin : g_bad_depth_0
    C_RX_FIFO_0_DEPTH_must_be_32_or_64 u_stop ();
  end
  if (EN_RX_FIFO_1 != 0 && EN_RX_FIFO_1 != 1) begin : g_bad_fifo_1
    EN_RX_FIFO_1_must_be_0_or_1 u_stop ();
  end
  if (C_RX_FIFO_1_DEPTH != 32 && C_RX_FIFO_1_DEPTH != 64) begin : g_bad_depth_1
    C_RX_FIFO_1_DEPTH_must_be_32_or_64 u_stop ();
  end

  // The sizes are legal whatever the parameters hold, so that no other error hides those above.
  localparam integer TxBuffers = NUM_OF_TX_BUF == 8 ? 8 : NUM_OF_TX_BUF == 16 ? 16 : 32;
  localparam integer Mailboxes =
      RX_MODE == 0 ? 0 : NUM_OF_RX_MB_BUF == 16 ? 16 : NUM_OF_RX_MB_BUF == 32 ? 32 : 48;
  localparam integer Fifo0Depth = RX_MODE != 0 ? 0 : C_RX_FIFO_0_DEPTH == 32 ? 32 : 64;
  localparam integer Fifo1Depth =
      RX_MODE != 0 || EN_RX_FIFO_1 == 0 ? 0 : C_RX_FIFO_1_DEPTH == 32 ? 32 : 64;

  logic clk, pin_rst_n, rst_n, request, write, write_next, read_next;
  logic [12:0] addr;
  logic [31:0] wdata, rdata;

  assign s_axi_bresp = 2'b00;
  assign s_axi_rresp = 2'b00;
  assign apb_perror  = 1'b0;

  // Each branch ignores the other interface, and the byte address within a word.
  if (C_EN_APB != 0) begin : g_apb
    logic unused_inputs;

    assign unused_inputs = &{1'b0, apb_paddr[1:0], s_axi_aclk, s_axi_aresetn, s_axi_awaddr,
        s_axi_awvalid, s_axi_wdata, s_axi_wvalid, s_axi_bready, s_axi_araddr, s_axi_arvalid,
        s_axi_rready};
    assign {s_axi_awready, s_axi_wready, s_axi_bvalid, s_axi_arready, s_axi_rvalid} = '0;
    assign s_axi_rdata = '0;

    assign clk        = apb_clk;
    assign pin_rst_n  = apb_resetn;
    assign write      = apb_pwrite;
    assign addr       = apb_paddr[14:2];
    assign wdata      = apb_pwdata;
    assign apb_prdata = rdata;

    canfd_apb u_apb (
      .clk_i       (clk),
      .rst_ni      (rst_n),
      .psel_i      (apb_psel),
      .penable_i   (apb_penable),
      .pready_o    (apb_pready),
      .request_o   (request),
      .write_next_i(write_next),
      .read_next_i (read_next)
    );
  end else begin : g_axi
    logic unused_inputs;

    assign unused_inputs = &{1'b0, s_axi_awaddr[1:0], s_axi_araddr[1:0], apb_clk, apb_resetn,
        apb_paddr, apb_psel, apb_penable, apb_pwrite, apb_pwdata};
    assign apb_pready = 1'b0;
    assign apb_prdata = '0;

    assign clk           = s_axi_aclk;
    assign pin_rst_n     = s_axi_aresetn;
    assign wdata         = s_axi_wdata;
    assign s_axi_rdata   = rdata;
    assign s_axi_awready = s_axi_wready;

    canfd_axi_lite u_axi_lite (
      .clk_i       (clk),
      .rst_ni      (rst_n),
      .awaddr_i    (s_axi_awaddr[14:2]),
      .araddr_i    (s_axi_araddr[14:2]),
      .awvalid_i   (s_axi_awvalid),
      .wvalid_i    (s_axi_wvalid),
      .bready_i    (s_axi_bready),
      .arvalid_i   (s_axi_arvalid),
      .rready_i    (s_axi_rready),
      .wready_o    (s_axi_wready),
      .bvalid_o    (s_axi_bvalid),
      .arready_o   (s_axi_arready),
      .rvalid_o    (s_axi_rvalid),
      .request_o   (request),
      .write_o     (write),
      .addr_o      (addr),
      .write_next_i(write_next),
      .read_next_i (read_next)
    );
  end

  // A reset lasts only a few can_clk cycles, which a slow host clock could miss.
  canfd_reset_sync u_host_reset (.clk_i(clk), .rst_ni(pin_rst_n), .rst_no(rst_n));

  canfd_core #(
    .TxBuffers (TxBuffers),
    .Fifo0Depth(Fifo0Depth),
    .Fifo1Depth(Fifo1Depth),
    .Mailboxes (Mailboxes)
  ) u_core (
    .clk_i       (clk),
    .rst_ni      (rst_n),
    .request_i   (request),
    .write_i     (write),
    .addr_i      (addr),
    .wdata_i     (wdata),
    .write_next_o(write_next),
    .read_next_o (read_next),
    .rdata_o     (rdata),
    .interrupt_o (ip2bus_intrevent),
    .can_clk_i   (can_clk),
    .can_clk_x2_i(can_clk_x2),
    .phy_rx_i    (can_phy_rx),
    .phy_tx_o    (can_phy_tx)
  );

endmodule

`default_nettype wire

// These registers have a power-up value on purpose. The waivers go by text, because Verilator 5.006
// refuses the names of rules that it does not have.
`ifdef VERILATOR
`verilator_config
lint_off -file "*canfd_control_regs.sv" -match "*declaration with initial value: 'clear_q'*"
lint_off -file "*canfd_control_regs.sv" -match "*declaration with initial value: 'cdc_run_q'*"
lint_off -file "*canfd_pins.sv" -match "*declaration with initial value: 'phy_tx_q'*"
lint_off -file "*canfd_reset_sync.sv" -match "*declaration with initial value: 'cdc_reset_q'*"
lint_off -file "*canfd_ring.sv" -match "*declaration with initial value: 'f_look_q'*"
lint_off -file "*canfd_tx_fetch.sv" -match "*declaration with initial value: 'index_q'*"
// One bit of the synchroniser is shifted into, and the other is the asynchronous reset.
lint_off -rule SYNCASYNCNET -file "*canfd_reset_sync.sv" -match "*cdc_reset_q'*"
`verilog
`endif
