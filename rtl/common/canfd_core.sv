// The core behind its host interface: the object layer, the transfer layer and what joins them.
`default_nettype none

module canfd_core #(
  parameter integer TxBuffers  = 32,
  parameter integer Fifo0Depth = 64,  // each count is 0 where the core has none
  parameter integer Fifo1Depth = 64,
  parameter integer Mailboxes  = 0
) (
  input  wire logic        clk_i,
  input  wire logic        rst_ni,
  input  wire logic        request_i,
  input  wire logic        write_i,
  input  wire logic [12:0] addr_i,
  input  wire logic [31:0] wdata_i,
  output logic             write_next_o,
  output logic             read_next_o,
  output logic      [31:0] rdata_o,
  output logic             interrupt_o,

  input  wire logic can_clk_i,
  input  wire logic can_clk_x2_i,
  input  wire logic phy_rx_i,
  output logic      phy_tx_o
);

  localparam integer TxIndexW = $clog2(TxBuffers);
  localparam integer TxAddrW =
      $clog2((32'(canfd_regs_pkg::TxBufferBase) + TxBuffers * canfd_regs_pkg::TxBufferBytes) / 4);

  logic clear, enable, run, can_rst_n;

  // Host accesses
  logic [12:0] addr;
  logic [ 5:0] reg_addr;
  logic [31:0] wdata, control_rdata, status_rdata, buffer_rdata, ram_rdata;
  logic [canfd_regs_pkg::FlagsW-1:0] interrupt_rdata;
  logic host_busy, hold_host, reg_write, ram_write, tx_write;

  // Settings
  logic loopback, snoop, brsd, dar, dpee, abr, tdc;
  logic [7:0] brp, ts1, data_brp;
  logic [6:0] ts2, sjw;
  logic [5:0] tdc_offset;
  logic [4:0] data_ts1;
  logic [3:0] data_ts2, data_sjw;

  // What the exchange carries, in the host domain and, with the prefix can_, in the CAN domain
  typedef struct packed {
    logic sbr;
    logic offer;
  } command_t;

  typedef struct packed {
    logic online;
    logic idle;
    logic integrating;
    logic bus_off;
    logic recovering;
    logic locked;
    logic [TxIndexW-1:0] locked_index;
    logic [4:0] last_word;
    logic [canfd_regs_pkg::SrTdcvW-1:0] tdcv;
    logic [canfd_regs_pkg::EcrRecW-1:0] rec;
    logic [canfd_regs_pkg::EcrTecW-1:0] tec;
    logic [canfd_regs_pkg::TsrTimestampCntW-1:0] timestamp;
  } status_t;

  typedef struct packed {
    logic lost;
    logic exception;
    logic went_off;
    logic recovered;
    logic idle_edge;
    logic wrapped;
    logic id_staged;
    logic received;
    logic sent;
    logic failed;
    logic [3:0] fast_error;
    logic [4:0] error;
  } events_t;

  command_t command, can_command;
  status_t status, can_status;
  events_t events, can_events;
  logic swap, cts, can_cts;
  logic [TxIndexW-1:0] offer_index, can_offer_index;

  // Yosys 0.23 refuses $bits of a type, and Icarus 11 gets $bits of a struct variable wrong.
`ifdef YOSYS
  localparam integer CommandW = $bits(command), StatusW = $bits(status), EventsW = $bits(events);
`else
  localparam integer CommandW = $bits(command_t), StatusW = $bits(status_t);
  localparam integer EventsW = $bits(events_t);
`endif

  // The RAMs between the domains
  logic [TxAddrW-1:0] can_tx_addr;
  logic [31:0] can_tx_data, can_stage_data, stage_data;
  logic [4:0] can_stage_addr, stage_addr;
  logic can_stage_write;

  logic [canfd_regs_pkg::FlagsW-1:0] buffer_flags, flags;
  logic tx_pending, falls_asleep, wakes;

  assign reg_addr = addr[5:0];

  assign flags = buffer_flags | canfd_regs_pkg::flags_of_word(
      (32'(events.lost) << canfd_regs_pkg::IsrArblstBit) |
      (32'(events.exception) << canfd_regs_pkg::IsrPeeBit) |
      (32'(events.recovered) << canfd_regs_pkg::IsrBsfrdBit) |
      (32'(events.wrapped) << canfd_regs_pkg::IsrTscntOflwBit) |
      (32'({events.error, events.fast_error} != '0) << canfd_regs_pkg::IsrErrorBit) |
      (32'(events.went_off) << canfd_regs_pkg::IsrBsoffBit) |
      (32'(falls_asleep) << canfd_regs_pkg::IsrSlpBit) |
      (32'(wakes) << canfd_regs_pkg::IsrWkupBit));

  // ---- The host domain ----

  canfd_access #(
    .TxBuffers (TxBuffers),
    .Filters   (Mailboxes != 0 ? 0 : canfd_regs_pkg::FilterMost),
    .Fifo0Depth(Fifo0Depth),
    .Fifo1Depth(Fifo1Depth),
    .Mailboxes (Mailboxes)
  ) u_access (
    .clk_i, .rst_ni, .request_i, .write_i, .addr_i, .wdata_i, .write_next_o, .read_next_o, .rdata_o,
    .clear_i    (clear),
    .hold_i     (hold_host),
    .busy_o     (host_busy),
    .addr_o     (addr),
    .wdata_o    (wdata),
    .reg_write_o(reg_write),
    .ram_write_o(ram_write),
    .tx_write_o (tx_write),
    .reg_rdata_i(control_rdata | status_rdata | buffer_rdata |
                 canfd_regs_pkg::word_of_flags(interrupt_rdata)),
    .ram_rdata_i(ram_rdata)
  );

  canfd_control_regs u_control_regs (
    .clk_i, .rst_ni,
    .write_i(reg_write), .addr_i(reg_addr), .wdata_i(wdata), .rdata_o(control_rdata),
    .clear_o(clear), .enable_o(enable), .run_o(run),
    .loopback_o(loopback), .snoop_o(snoop), .brsd_o(brsd), .dar_o(dar), .dpee_o(dpee), .abr_o(abr),
    .brp_o(brp), .ts1_o(ts1), .ts2_o(ts2), .sjw_o(sjw),
    .data_brp_o(data_brp), .data_ts1_o(data_ts1), .data_ts2_o(data_ts2), .data_sjw_o(data_sjw),
    .tdc_o(tdc), .tdc_offset_o(tdc_offset)
  );

  canfd_status_regs u_status_regs (
    .clk_i, .clear_i(clear), .enable_i(enable),
    .write_i(reg_write), .addr_i(reg_addr), .wdata_i(wdata), .rdata_o(status_rdata),
    .loopback_i(loopback), .snoop_i(snoop), .tx_pending_i(tx_pending),
    .tec_i(status.tec), .rec_i(status.rec), .tdcv_i(status.tdcv), .timestamp_i(status.timestamp),
    .online_i(status.online), .idle_i(status.idle), .integrating_i(status.integrating),
    .bus_off_i(status.bus_off), .recovering_i(status.recovering),
    .idle_edge_i(events.idle_edge), .error_i(events.error), .fast_error_i(events.fast_error),
    .sbr_o(command.sbr), .cts_o(cts), .falls_asleep_o(falls_asleep), .wakes_o(wakes)
  );

  canfd_interrupts #(
    .DisableClears(Mailboxes != 0 ? canfd_regs_pkg::IsrDisableClearsMailbox :
                                    canfd_regs_pkg::IsrDisableClearsFifo)
  ) u_interrupts (
    .clk_i, .clear_i(clear), .enable_i(enable),
    .write_i(reg_write), .addr_i(reg_addr), .wdata_i(wdata), .rdata_o(interrupt_rdata),
    .set_i(flags), .interrupt_o
  );

  canfd_buffers #(
    .TxBuffers (TxBuffers),
    .TxIndexW  (TxIndexW),
    .TxAddrW   (TxAddrW),
    .Fifo0Depth(Fifo0Depth),
    .Fifo1Depth(Fifo1Depth),
    .Mailboxes (Mailboxes)
  ) u_buffers (
    .clk_i, .clear_i(clear), .enable_i(enable), .snoop_i(snoop), .dar_i(dar),
    .host_busy_i(host_busy), .hold_host_o(hold_host),
    .reg_write_i(reg_write), .ram_write_i(ram_write), .tx_write_i(tx_write),
    .addr_i(addr), .wdata_i(wdata), .reg_rdata_o(buffer_rdata), .ram_rdata_o(ram_rdata),
    .flags_o(buffer_flags), .tx_pending_o(tx_pending),
    .swap_i(swap), .offer_o(command.offer), .offer_index_o(offer_index),
    .locked_i(status.locked), .locked_index_i(status.locked_index),
    .sent_i(events.sent), .failed_i(events.failed),
    .id_staged_i(events.id_staged), .received_i(events.received), .last_word_i(status.last_word),
    .stage_addr_o(stage_addr), .stage_data_i(stage_data)
  );

  // ---- Between the domains ----

  canfd_reset_sync u_can_reset (.clk_i(can_clk_i), .rst_ni(run), .rst_no(can_rst_n));

  canfd_exchange #(
    .CommandLevelW(CommandW),
    .CommandIndexW(TxIndexW),
    .StatusLevelW (StatusW),
    .StatusEventW (EventsW)
  ) u_exchange (
    .host_clk_i   (clk_i),
    .host_enable_i(enable),
    .host_swap_o  (swap),
    .can_clk_i,
    .can_rst_ni   (can_rst_n),
    .host_levels_i(command),
    .can_levels_o (can_command),
    .host_index_i (offer_index),
    .can_index_o  (can_offer_index),
    .host_event_i (cts),
    .can_event_o  (can_cts),
    .can_levels_i (can_status),
    .host_levels_o(status),
    .can_events_i (can_events),
    .host_events_o(events)
  );

  // The engine's copy of the TX buffers. It reads only buffers that the host leaves alone.
  canfd_ram #(.AddrW(TxAddrW)) u_tx_ram (
    .write_clk_i(clk_i), .write_i(tx_write), .write_addr_i(addr[TxAddrW-1:0]), .write_data_i(wdata),
    .read_clk_i(can_clk_i), .read_addr_i(can_tx_addr), .read_data_o(can_tx_data)
  );

  // The frame on the bus. The host domain reads a word only after an event has announced it.
  canfd_ram #(.AddrW(5)) u_stage_ram (
    .write_clk_i(can_clk_i), .write_i(can_stage_write),
    .write_addr_i(can_stage_addr), .write_data_i(can_stage_data),
    .read_clk_i(clk_i), .read_addr_i(stage_addr), .read_data_o(stage_data)
  );

  // ---- The CAN domain ----

  canfd_transfer #(.TxIndexW(TxIndexW), .TxAddrW(TxAddrW)) u_transfer (
    .clk_i(can_clk_i), .clk_x2_i(can_clk_x2_i), .rst_ni(can_rst_n), .phy_rx_i, .phy_tx_o,
    .loopback_i(loopback), .snoop_i(snoop), .brsd_i(brsd), .dpee_i(dpee), .abr_i(abr),
    .brp_i(brp), .ts1_i(ts1), .ts2_i(ts2), .sjw_i(sjw),
    .data_brp_i(data_brp), .data_ts1_i(data_ts1), .data_ts2_i(data_ts2), .data_sjw_i(data_sjw),
    .tdc_i(tdc), .tdc_offset_i(tdc_offset),
    .offer_i(can_command.offer), .offer_index_i(can_offer_index),
    .sbr_i(can_command.sbr), .cts_i(can_cts),
    .tx_addr_o(can_tx_addr), .tx_data_i(can_tx_data),
    .stage_write_o(can_stage_write), .stage_addr_o(can_stage_addr), .stage_data_o(can_stage_data),
    .tec_o         (can_status.tec),
    .rec_o         (can_status.rec),
    .tdcv_o        (can_status.tdcv),
    .timestamp_o   (can_status.timestamp),
    .online_o      (can_status.online),
    .idle_o        (can_status.idle),
    .integrating_o (can_status.integrating),
    .bus_off_o     (can_status.bus_off),
    .recovering_o  (can_status.recovering),
    .locked_o      (can_status.locked),
    .locked_index_o(can_status.locked_index),
    .last_word_o   (can_status.last_word),
    .error_o       (can_events.error),
    .fast_error_o  (can_events.fast_error),
    .lost_o        (can_events.lost),
    .exception_o   (can_events.exception),
    .went_off_o    (can_events.went_off),
    .recovered_o   (can_events.recovered),
    .idle_edge_o   (can_events.idle_edge),
    .wrapped_o     (can_events.wrapped),
    .id_staged_o   (can_events.id_staged),
    .received_o    (can_events.received),
    .sent_o        (can_events.sent),
    .failed_o      (can_events.failed)
  );

endmodule

`default_nettype wire
