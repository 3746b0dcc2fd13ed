// The registers of the TX event FIFO: TXE_FSR and TXE_WMR.
`default_nettype none

module canfd_tx_events (
  input  wire logic        clk_i,
  input  wire logic        clear_i,
  input  wire logic        enable_i,
  input  wire logic        write_i,
  input  wire logic [ 5:0] addr_i,
  input  wire logic [31:0] wdata_i,
  output logic      [13:0] rdata_o,
  input  wire logic        push_i,
  output logic      [ 5:0] slot_o,
  output logic             full_o,
  output logic             above_watermark_o
);

  localparam logic [5:0] Fsr = 6'(canfd_regs_pkg::TxeFsrAddr >> 2);
  localparam logic [5:0] Wmr = 6'(canfd_regs_pkg::TxeWmrAddr >> 2);
  localparam integer FwmLsb = canfd_regs_pkg::TxeWmrTxeFwmLsb;

  logic [4:0] watermark_q;
  logic [5:0] read_slot;
  logic [6:0] level;

  canfd_ring #(.Depth(canfd_regs_pkg::TxEventMost)) u_ring (
    .clk_i, .clear_i, .push_i, .full_o,
    .pop_i       (write_i && addr_i == Fsr && wdata_i[canfd_regs_pkg::TxeFsrTxeIriBit]),
    .write_slot_o(slot_o),
    .read_slot_o (read_slot),
    .level_o     (level)
  );

  always_ff @(posedge clk_i) begin
    if (clear_i) watermark_q <= 5'(canfd_regs_pkg::TxeWmrReset >> FwmLsb);
    else if (write_i && addr_i == Wmr && !enable_i) watermark_q <= 5'(wdata_i >> FwmLsb);
  end

  assign above_watermark_o = level > 7'(watermark_q);

  always_comb begin
    case (addr_i)
      Fsr: begin
        rdata_o = (14'(level) << canfd_regs_pkg::TxeFsrTxeFlLsb) |
            (14'(read_slot) << canfd_regs_pkg::TxeFsrTxeRiLsb);
      end
      Wmr:     rdata_o = 14'(watermark_q) << FwmLsb;
      default: rdata_o = '0;
    endcase
  end

endmodule

`default_nettype wire
