// The registers of the TX event FIFO: TXE_FSR and TXE_WMR.
`default_nettype none

module canfd_tx_events (
  input  wire logic        clk_i,
  input  wire logic        clear_i,
  input  wire logic        enable_i,
  input  wire logic        write_i,
  input  wire logic [ 5:0] addr_i,
  input  wire logic [31:0] wdata_i,
  input  wire logic        push_i,
  output logic      [ 4:0] slot_o,
  output logic             full_o,
  output logic             above_watermark_o,

  output logic [canfd_regs_pkg::TxeFsrW-1:0] rdata_o  // TXE_WMR is narrower
);

  localparam logic [5:0] Fsr = 6'(canfd_regs_pkg::TxeFsrAddr >> 2);
  localparam logic [5:0] Wmr = 6'(canfd_regs_pkg::TxeWmrAddr >> 2);
  localparam integer FwmLsb = canfd_regs_pkg::TxeWmrTxeFwmLsb;
  localparam integer FwmW = canfd_regs_pkg::TxeWmrTxeFwmW;
  localparam integer SlotW = $clog2(canfd_regs_pkg::TxEventMost);

  logic [FwmW-1:0] watermark_q;
  logic [SlotW-1:0] read_slot;
  logic [SlotW:0] level;

  canfd_ring #(.Depth(canfd_regs_pkg::TxEventMost), .PortW(SlotW)) u_ring (
    .clk_i, .clear_i, .push_i, .full_o,
    .pop_i       (write_i && addr_i == Fsr && wdata_i[canfd_regs_pkg::TxeFsrTxeIriBit]),
    .write_slot_o(slot_o),
    .read_slot_o (read_slot),
    .level_o     (level)
  );

  always_ff @(posedge clk_i) begin
    if (clear_i) watermark_q <= FwmW'(canfd_regs_pkg::TxeWmrReset >> FwmLsb);
    else if (write_i && addr_i == Wmr && !enable_i) watermark_q <= FwmW'(wdata_i >> FwmLsb);
  end

  assign above_watermark_o = level > {1'b0, watermark_q};

  always_comb begin
    rdata_o = '0;
    case (addr_i)
      Fsr: begin
        rdata_o[canfd_regs_pkg::TxeFsrTxeFlLsb+:canfd_regs_pkg::TxeFsrTxeFlW] = level;
        rdata_o[canfd_regs_pkg::TxeFsrTxeRiLsb+:canfd_regs_pkg::TxeFsrTxeRiW] = read_slot;
      end
      Wmr:     rdata_o[FwmLsb+:FwmW] = watermark_q;
      default: ;
    endcase
  end

endmodule

`default_nettype wire
