// The message side of the object layer: TX requests and events, matching, the RX FIFOs or
// mailboxes, and the RAMs that only the host clock touches.
`default_nettype none

module canfd_buffers #(
  parameter integer TxBuffers  = 32,
  parameter integer TxIndexW   = 5,
  parameter integer TxAddrW    = 10,
  parameter integer Fifo0Depth = 64,  // each count is 0 where the core has none
  parameter integer Fifo1Depth = 64,
  parameter integer Mailboxes  = 0
) (
  input  wire logic clk_i,
  input  wire logic clear_i,
  input  wire logic enable_i,
  input  wire logic snoop_i,
  input  wire logic dar_i,

  // The host
  input  wire logic        host_busy_i,
  output logic             hold_host_o,
  input  wire logic        reg_write_i,
  input  wire logic        ram_write_i,
  input  wire logic        tx_write_i,
  input  wire logic [12:0] addr_i,
  input  wire logic [31:0] wdata_i,
  output logic      [31:0] reg_rdata_o,
  output logic      [31:0] ram_rdata_o,
  output logic             tx_pending_o,

  output logic [canfd_regs_pkg::FlagsW-1:0] flags_o,  // to set in ISR, packed by flags_of_word

  // The engine
  input  wire logic                swap_i,
  output logic                     offer_o,
  output logic      [TxIndexW-1:0] offer_index_o,
  input  wire logic                locked_i,
  input  wire logic [TxIndexW-1:0] locked_index_i,
  input  wire logic                sent_i,
  input  wire logic                failed_i,
  input  wire logic                id_staged_i,
  input  wire logic                received_i,
  input  wire logic [         4:0] last_word_i,
  output logic      [         4:0] stage_addr_o,
  input  wire logic [        31:0] stage_data_i
);

  localparam logic [12:0] TxBase = 13'(canfd_regs_pkg::TxBufferBase >> 2);
  localparam logic [12:0] RxBase =
      13'((Mailboxes != 0 ? canfd_regs_pkg::MailboxBase : canfd_regs_pkg::RxFifo0Base) >> 2);

  logic [ 5:0] reg_addr;
  logic [31:0] request_rdata, rx_rdata;
  logic [canfd_regs_pkg::TxeFsrW-1:0] event_rdata;

  logic [TxIndexW-1:0] scan_index, held_index;
  logic [31:0] scan_id;
  logic [ 4:0] event_slot;
  logic success_pending, success_done, single_shot, request_served, cancel_served;
  logic events_full, event_logged, event_lost, events_above;

  logic [5:0] probe, match_index, rx_slot;
  logic [12:0] probe_addr, store_addr;
  logic [31:0] store_data, ram_word;
  logic [4:0] filter;
  logic probe_id, probe_used, probe_open, matching, found, match_open, room, stored, overflow;
  logic to_fifo1, above0, above1, filled, store_owns_ram, store_write;

  assign reg_addr    = addr_i[5:0];
  assign reg_rdata_o = request_rdata | 32'(event_rdata) | rx_rdata;

  assign flags_o = canfd_regs_pkg::flags_of_word(
      (32'(stored) << canfd_regs_pkg::IsrRxokBit) |
      (32'(filled) << canfd_regs_pkg::IsrRxbflBit) |
      (32'(above0) << canfd_regs_pkg::IsrRxfwmfllBit) |
      (32'(above1) << canfd_regs_pkg::IsrRxfwmfll1Bit) |
      (32'(overflow && to_fifo1) << canfd_regs_pkg::IsrRxfoflw1Bit) |
      (32'(overflow && !to_fifo1) <<
          (Mailboxes != 0 ? canfd_regs_pkg::IsrRxboflwBit : canfd_regs_pkg::IsrRxfoflwBit)) |
      (32'(received_i && matching) << canfd_regs_pkg::IsrRxmnfBit) |
      (32'(success_done) << canfd_regs_pkg::IsrTxokBit) |
      (32'(request_served) << canfd_regs_pkg::IsrTxrrsBit) |
      (32'(cancel_served) << canfd_regs_pkg::IsrTxcrsBit) |
      (32'(event_lost) << canfd_regs_pkg::IsrTxeoflwBit) |
      (32'(events_above) << canfd_regs_pkg::IsrTxewmfllBit));

  canfd_tx_requests #(.Buffers(TxBuffers), .IndexW(TxIndexW)) u_tx_requests (
    .clk_i, .clear_i, .enable_i, .snoop_i, .dar_i, .swap_i, .locked_i, .locked_index_i,
    .sent_i, .failed_i, .offer_o, .offer_index_o,
    .write_i          (reg_write_i),
    .addr_i           (reg_addr),
    .wdata_i          (wdata_i[TxBuffers-1:0]),
    .rdata_o          (request_rdata),
    .scan_index_o     (scan_index),
    .scan_id_i        (scan_id),
    .success_pending_o(success_pending),
    .held_index_o     (held_index),
    .single_shot_o    (single_shot),
    .success_done_i   (success_done),
    .pending_o        (tx_pending_o),
    .request_served_o (request_served),
    .cancel_served_o  (cancel_served)
  );

  // With its own copy of the TX buffers, a round takes the same time whatever else goes on.
  canfd_ram #(.AddrW(TxAddrW)) u_scan_ram (
    .write_clk_i (clk_i),
    .write_i     (tx_write_i),
    .write_addr_i(addr_i[TxAddrW-1:0]),
    .write_data_i(wdata_i),
    .read_clk_i  (clk_i),
    .read_addr_i (TxAddrW'(TxBase + canfd_pkg::element_offset(6'(scan_index)))),
    .read_data_o (scan_id)
  );

  canfd_tx_events u_tx_events (
    .clk_i, .clear_i, .enable_i, .wdata_i,
    .write_i          (reg_write_i),
    .addr_i           (reg_addr),
    .rdata_o          (event_rdata),
    .push_i           (event_logged),
    .slot_o           (event_slot),
    .full_o           (events_full),
    .above_watermark_o(events_above)
  );

  canfd_rx_match #(.Candidates(Mailboxes != 0 ? Mailboxes : canfd_regs_pkg::FilterMost)) u_match (
    .clk_i, .enable_i,
    .start_i     (id_staged_i),
    .id_i        (stage_data_i),
    .probe_o     (probe),
    .probe_id_o  (probe_id),
    .probe_used_i(probe_used),
    .probe_open_i(probe_open),
    .word_i      (ram_word),
    .busy_o      (matching),
    .found_o     (found),
    .open_o      (match_open),
    .index_o     (match_index)
  );

  if (Mailboxes != 0) begin : g_mailboxes
    assign room    = 1'b1;
    assign rx_slot = match_index;
    assign {filter, to_fifo1, above0, above1} = '0;

    canfd_rx_mailboxes #(.Mailboxes(Mailboxes)) u_mailboxes (
      .clk_i, .clear_i, .enable_i, .wdata_i,
      .write_i     (reg_write_i),
      .addr_i      (reg_addr),
      .rdata_o     (rx_rdata),
      .probe_i     (probe),
      .probe_id_i  (probe_id),
      .probe_addr_o(probe_addr),
      .probe_used_o(probe_used),
      .probe_open_o(probe_open),
      .index_i     (match_index),
      .stored_i    (stored),
      .overflow_i  (overflow),
      .filled_o    (filled)
    );
  end else begin : g_fifos
    assign probe_open = 1'b1;
    assign filter     = match_index[4:0];
    assign filled     = 1'b0;

    canfd_rx_fifos #(.Depth0(Fifo0Depth), .Depth1(Fifo1Depth)) u_fifos (
      .clk_i, .clear_i, .enable_i, .wdata_i,
      .write_i     (reg_write_i),
      .addr_i      (reg_addr),
      .rdata_o     (rx_rdata),
      .probe_i     (probe),
      .probe_id_i  (probe_id),
      .probe_addr_o(probe_addr),
      .probe_used_o(probe_used),
      .index_i     (match_index),
      .room_o      (room),
      .to_fifo1_o  (to_fifo1),
      .slot_o      (rx_slot),
      .stored_i    (stored),
      .above0_o    (above0),
      .above1_o    (above1)
    );
  end

  canfd_store #(.RxBase(RxBase)) u_store (
    .clk_i, .enable_i, .host_busy_i, .hold_host_o, .last_word_i, .stage_addr_o, .stage_data_i,
    .frame_i       (received_i && !matching && found),
    .room_i        (room && match_open),
    .to_fifo1_i    (to_fifo1),
    .slot_i        (rx_slot),
    .filter_i      (filter),
    .stored_o      (stored),
    .overflow_o    (overflow),
    .success_i     (success_pending),
    .buffer_i      (6'(held_index)),
    .single_shot_i (single_shot),
    .event_slot_i  (event_slot),
    .events_full_i (events_full),
    .success_done_o(success_done),
    .event_logged_o(event_logged),
    .event_lost_o  (event_lost),
    .ram_owned_o   (store_owns_ram),
    .ram_write_o   (store_write),
    .ram_addr_o    (store_addr),
    .ram_data_o    (store_data),
    .ram_word_i    (ram_word)
  );

  canfd_message_ram #(.Large(Fifo0Depth > 32 || Fifo1Depth != 0)) u_message_ram (
    .clk_i,
    .host_write_i(ram_write_i),
    .host_addr_i (addr_i),
    .host_data_i (wdata_i),
    .host_data_o (ram_rdata_o),
    .core_write_i(store_write && !clear_i),
    .core_addr_i (store_owns_ram ? store_addr : probe_addr),
    .core_data_i (store_data),
    .core_data_o (ram_word)
  );

endmodule

`default_nettype wire
