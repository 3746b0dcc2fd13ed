// The transfer layer: everything that runs on can_clk. The settings do not change while it is out
// of reset.
`default_nettype none

module canfd_transfer #(
  parameter integer TxIndexW = 5,
  parameter integer TxAddrW  = 10
) (
  input  wire logic clk_i,
  input  wire logic clk_x2_i,
  input  wire logic rst_ni,
  input  wire logic phy_rx_i,
  output logic      phy_tx_o,

  // Settings
  input  wire logic       loopback_i,
  input  wire logic       snoop_i,
  input  wire logic       brsd_i,
  input  wire logic       dpee_i,
  input  wire logic       abr_i,
  input  wire logic [7:0] brp_i,
  input  wire logic [7:0] ts1_i,
  input  wire logic [6:0] ts2_i,
  input  wire logic [6:0] sjw_i,
  input  wire logic [7:0] data_brp_i,
  input  wire logic [4:0] data_ts1_i,
  input  wire logic [3:0] data_ts2_i,
  input  wire logic [3:0] data_sjw_i,
  input  wire logic       tdc_i,
  input  wire logic [5:0] tdc_offset_i,

  // Commands
  input  wire logic                offer_i,
  input  wire logic [TxIndexW-1:0] offer_index_i,
  input  wire logic                sbr_i,
  input  wire logic                cts_i,

  // The engine's copy of the TX buffers, and the staging RAM
  output logic      [TxAddrW-1:0] tx_addr_o,
  input  wire logic [       31:0] tx_data_i,
  output logic                    stage_write_o,
  output logic      [        4:0] stage_addr_o,
  output logic      [       31:0] stage_data_o,

  // Status
  output logic [         7:0] tec_o,
  output logic [         7:0] rec_o,
  output logic [         6:0] tdcv_o,
  output logic [        15:0] timestamp_o,
  output logic                online_o,
  output logic                idle_o,
  output logic                integrating_o,
  output logic                bus_off_o,
  output logic                recovering_o,
  output logic                locked_o,        // counts a frame taken in this very cycle
  output logic [TxIndexW-1:0] locked_index_o,
  output logic [         4:0] last_word_o,

  // Events
  output logic [4:0] error_o,
  output logic [3:0] fast_error_o,
  output logic       lost_o,
  output logic       exception_o,
  output logic       went_off_o,
  output logic       recovered_o,
  output logic       idle_edge_o,
  output logic       wrapped_o,
  output logic       id_staged_o,
  output logic       received_o,
  output logic       sent_o,
  output logic       failed_o
);

  logic rx, tx, sample, bit_start, hard_start, phase2, sync, synced, hard, sampled_bit, last_bit;
  logic transmitter, fast, fast_next, tdc_measure, tdc_active, tdc_mismatch;
  logic take, sending, sof_end, covered, store_bit, word_end, own_bit, own_extended, own_brs;
  logic [ 4:0] bit_index;
  logic [15:0] sof_time;

  assign locked_o = sending || take;

  canfd_pins u_pins (
    .clk_i, .clk_x2_i, .rst_ni, .loopback_i, .snoop_i, .phy_rx_i, .phy_tx_o, .tx_i(tx), .rx_o(rx)
  );

  canfd_bit_timing u_bit_timing (
    .clk_i, .rst_ni, .brp_i, .ts1_i, .ts2_i, .sjw_i,
    .data_brp_i, .data_ts1_i, .data_ts2_i, .data_sjw_i,
    .rx_i         (rx),
    .tx_i         (tx),
    .last_bit_i   (last_bit),
    .hard_i       (hard),
    .transmitter_i(transmitter),
    .fast_i       (fast),
    .fast_next_i  (fast_next),
    .sample_o     (sample),
    .bit_start_o  (bit_start),
    .hard_start_o (hard_start),
    .phase2_o     (phase2),
    .sync_o       (sync),
    .synced_o     (synced)
  );

  canfd_protocol u_protocol (
    .clk_i, .rst_ni, .loopback_i, .snoop_i, .brsd_i, .dpee_i, .abr_i, .sbr_i, .tdc_i, .offer_i,
    .tec_o, .rec_o, .online_o, .idle_o, .integrating_o, .bus_off_o, .recovering_o,
    .error_o, .fast_error_o, .lost_o, .exception_o, .went_off_o, .recovered_o, .idle_edge_o,
    .received_o, .sent_o, .failed_o,
    .rx_i          (rx),
    .sample_i      (sample),
    .bit_start_i   (bit_start),
    .hard_start_i  (hard_start),
    .phase2_i      (phase2),
    .sync_i        (sync),
    .synced_i      (synced),
    .tdc_mismatch_i(tdc_mismatch),
    .tx_o          (tx),
    .bit_o         (sampled_bit),
    .last_bit_o    (last_bit),
    .hard_o        (hard),
    .transmitter_o (transmitter),
    .fast_o        (fast),
    .fast_next_o   (fast_next),
    .tdc_measure_o (tdc_measure),
    .tdc_active_o  (tdc_active),
    .own_bit_i     (own_bit),
    .own_extended_i(own_extended),
    .own_brs_i     (own_brs),
    .word_index_i  (stage_addr_o),
    .take_o        (take),
    .sending_o     (sending),
    .sof_end_o     (sof_end),
    .covered_o     (covered),
    .bit_index_o   (bit_index),
    .store_bit_o   (store_bit),
    .word_end_o    (word_end)
  );

  canfd_tdc u_tdc (
    .clk_i, .rst_ni,
    .offset_i   (tdc_offset_i),
    .rx_i       (rx),
    .sample_i   (sample),
    .bit_start_i(bit_start),
    .tx_i       (tx),
    .measure_i  (tdc_measure),
    .active_i   (tdc_active),
    .value_o    (tdcv_o),
    .mismatch_o (tdc_mismatch)
  );

  canfd_timestamp u_timestamp (
    .clk_i, .rst_ni, .wrapped_o,
    .clear_i   (cts_i),
    .capture_i (sof_end),
    .count_o   (timestamp_o),
    .captured_o(sof_time)
  );

  canfd_tx_fetch #(.IndexW(TxIndexW), .AddrW(TxAddrW)) u_tx_fetch (
    .clk_i, .rst_ni, .offer_index_i,
    .take_i      (take),
    .sending_i   (sending),
    .word_end_i  (word_end),
    .word_index_i(stage_addr_o),
    .bit_index_i (bit_index),
    .ram_addr_o  (tx_addr_o),
    .ram_data_i  (tx_data_i),
    .index_o     (locked_index_o),
    .bit_o       (own_bit),
    .extended_o  (own_extended),
    .brs_o       (own_brs)
  );

  canfd_rx_assemble u_rx_assemble (
    .clk_i, .id_staged_o, .last_word_o,
    .covered_i   (covered),
    .store_bit_i (store_bit),
    .bit_i       (sampled_bit),
    .bit_index_i (bit_index),
    .word_end_i  (word_end),
    .timestamp_i (sof_time),
    .write_o     (stage_write_o),
    .word_index_o(stage_addr_o),
    .word_o      (stage_data_o)
  );

endmodule

`default_nettype wire
