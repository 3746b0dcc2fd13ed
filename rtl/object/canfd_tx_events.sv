// The registers of the TX event FIFO: TXE_FSR and TXE_WMR.
`default_nettype none

module canfd_tx_events (
  input  wire logic        clk_i,
  input  wire logic        clear_i,
  input  wire logic        enable_i,
  input  wire logic        write_i,
  input  wire logic [ 5:0] addr_i,
  input  wire logic [31:0] wdata_i,
  output logic      [31:0] rdata_o,
  input  wire logic        push_i,
  output logic      [ 5:0] slot_o,
  output logic             full_o,
  output logic             above_watermark_o
);

  localparam logic [5:0] Fsr = 6'(canfd_regs_pkg::TxeFsrAddr >> 2);
  localparam logic [5:0] Wmr = 6'(canfd_regs_pkg::TxeWmrAddr >> 2);

  logic [31:0] wmr_q, fsr;
  logic [ 5:0] read_slot;
  logic [ 6:0] level;

  canfd_ring #(.Depth(canfd_regs_pkg::TxEventMost)) u_ring (
    .clk_i, .clear_i, .push_i, .full_o,
    .pop_i       (write_i && addr_i == Fsr && wdata_i[canfd_regs_pkg::TxeFsrTxeIriBit]),
    .write_slot_o(slot_o),
    .read_slot_o (read_slot),
    .level_o     (level)
  );

  always_ff @(posedge clk_i) begin
    if (clear_i) wmr_q <= canfd_regs_pkg::TxeWmrReset;
    else if (write_i && addr_i == Wmr && !enable_i) wmr_q <= wdata_i & canfd_regs_pkg::TxeWmrMask;
  end

  assign above_watermark_o = level > 7'(wmr_q >> canfd_regs_pkg::TxeWmrTxeFwmLsb);

  assign fsr = (32'(level) << canfd_regs_pkg::TxeFsrTxeFlLsb) |
      (32'(read_slot) << canfd_regs_pkg::TxeFsrTxeRiLsb);
  assign rdata_o = addr_i == Fsr ? fsr : addr_i == Wmr ? wmr_q : '0;

endmodule

`default_nettype wire
