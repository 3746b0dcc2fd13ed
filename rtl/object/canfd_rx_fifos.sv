// FIFO mode: AFR, FSR and WMR, where the filters lie, and which slot a frame goes to.
`default_nettype none

module canfd_rx_fifos #(
  parameter integer Depth0 = 64,
  parameter integer Depth1 = 64   // 0 without FIFO 1
) (
  input  wire logic        clk_i,
  input  wire logic        clear_i,
  input  wire logic        enable_i,
  input  wire logic        write_i,
  input  wire logic [ 5:0] addr_i,
  input  wire logic [31:0] wdata_i,
  output logic      [31:0] rdata_o,

  input  wire logic [ 5:0] probe_i,
  input  wire logic        probe_id_i,
  output logic      [12:0] probe_addr_o,
  output logic             probe_used_o,

  input  wire logic [ 5:0] index_i,     // the filter that matched
  output logic             room_o,
  output logic             to_fifo1_o,
  output logic      [ 5:0] slot_o,
  input  wire logic        stored_i,
  output logic             above0_o,    // the level is above the watermark
  output logic             above1_o
);

  localparam logic [5:0] Afr = 6'(canfd_regs_pkg::AfrAddr >> 2);
  localparam logic [5:0] Fsr = 6'(canfd_regs_pkg::FsrAddr >> 2);
  localparam logic [5:0] Wmr = 6'(canfd_regs_pkg::WmrAddr >> 2);
  localparam logic [12:0] FilterBase = 13'(canfd_regs_pkg::FilterBase >> 2);
  localparam integer WmrW = canfd_regs_pkg::WmrW;
  localparam logic [31:0] WmrMask = canfd_regs_pkg::WmrMask &
      (Depth1 != 0 ? 32'hFFFF_FFFF : ~(32'hFFFF_FFFF << canfd_regs_pkg::WmrRxfwm1Lsb));

  logic [31:0] afr_q;
  logic [WmrW-1:0] wmr_q;
  logic [5:0] write_slot0, read_slot0, write_slot1, read_slot1;
  logic [6:0] level0, level1;
  logic write_fsr, to_fifo1_q, full0, full1;

  assign write_fsr    = write_i && addr_i == Fsr;
  assign probe_addr_o = FilterBase | 13'({probe_i, probe_id_i});
  assign probe_used_o = afr_q[probe_i[4:0]];

  always_ff @(posedge clk_i) begin
    if (clear_i) begin
      afr_q <= canfd_regs_pkg::AfrReset;
      wmr_q <= WmrW'(canfd_regs_pkg::WmrReset & WmrMask);
    end else if (write_i) begin
      if (addr_i == Afr) afr_q <= wdata_i;
      if (addr_i == Wmr && !enable_i) wmr_q <= WmrW'(wdata_i & WmrMask);
    end

    to_fifo1_q <= Depth1 != 0 &&
        index_i > {1'b0, wmr_q[canfd_regs_pkg::WmrRxfpLsb+:canfd_regs_pkg::WmrRxfpW]};
  end

  canfd_ring #(.Depth(Depth0)) u_ring0 (
    .clk_i, .clear_i,
    .push_i      (stored_i && !to_fifo1_q),
    .pop_i       (write_fsr && wdata_i[canfd_regs_pkg::FsrIriBit]),
    .write_slot_o(write_slot0),
    .read_slot_o (read_slot0),
    .level_o     (level0),
    .full_o      (full0)
  );

  if (Depth1 != 0) begin : g_fifo1
    assign above1_o =
        level1 > {1'b0, wmr_q[canfd_regs_pkg::WmrRxfwm1Lsb+:canfd_regs_pkg::WmrRxfwm1W]};

    canfd_ring #(.Depth(Depth1)) u_ring1 (
      .clk_i, .clear_i,
      .push_i      (stored_i && to_fifo1_q),
      .pop_i       (write_fsr && wdata_i[canfd_regs_pkg::FsrIri1Bit]),
      .write_slot_o(write_slot1),
      .read_slot_o (read_slot1),
      .level_o     (level1),
      .full_o      (full1)
    );
  end else begin : g_no_fifo1
    assign {write_slot1, read_slot1, level1, full1, above1_o} = '0;
  end

  assign room_o     = !(to_fifo1_q ? full1 : full0);
  assign to_fifo1_o = to_fifo1_q;
  assign slot_o     = to_fifo1_q ? write_slot1 : write_slot0;
  assign above0_o   =
      level0 > {1'b0, wmr_q[canfd_regs_pkg::WmrRxfwmLsb+:canfd_regs_pkg::WmrRxfwmW]};

  always_comb begin
    rdata_o = '0;
    case (addr_i)
      Fsr: begin
        rdata_o[canfd_regs_pkg::FsrFl1Lsb+:canfd_regs_pkg::FsrFl1W] = level1;
        rdata_o[canfd_regs_pkg::FsrRi1Lsb+:canfd_regs_pkg::FsrRi1W] = read_slot1;
        rdata_o[canfd_regs_pkg::FsrFlLsb+:canfd_regs_pkg::FsrFlW] = level0;
        rdata_o[canfd_regs_pkg::FsrRiLsb+:canfd_regs_pkg::FsrRiW] = read_slot0;
      end
      Afr:     rdata_o = afr_q;
      Wmr:     rdata_o = 32'(wmr_q);
      default: ;
    endcase
  end

endmodule

`default_nettype wire
