// SR, ECR, ESR and TSR, the SLEEP and SBR bits of MSR, and Sleep mode, of which the engine knows
// nothing.
`default_nettype none

module canfd_status_regs (
  input  wire logic        clk_i,
  input  wire logic        clear_i,
  input  wire logic        enable_i,
  input  wire logic        write_i,
  input  wire logic [ 5:0] addr_i,
  input  wire logic [11:0] wdata_i,  // no higher bit can be written
  output logic      [31:0] rdata_o,

  input  wire logic        loopback_i,
  input  wire logic        snoop_i,
  input  wire logic        tx_pending_i,
  input  wire logic [ 7:0] tec_i,
  input  wire logic [ 7:0] rec_i,
  input  wire logic [ 6:0] tdcv_i,
  input  wire logic [15:0] timestamp_i,
  input  wire logic        online_i,
  input  wire logic        idle_i,
  input  wire logic        integrating_i,
  input  wire logic        bus_off_i,
  input  wire logic        recovering_i,
  input  wire logic        idle_edge_i,
  input  wire logic [ 4:0] error_i,       // in the order of ESR
  input  wire logic [ 3:0] fast_error_i,

  output logic sbr_o,
  output logic cts_o,
  output logic falls_asleep_o,
  output logic wakes_o
);

  localparam logic [5:0] Msr = 6'(canfd_regs_pkg::MsrAddr >> 2);
  localparam logic [5:0] Ecr = 6'(canfd_regs_pkg::EcrAddr >> 2);
  localparam logic [5:0] Esr = 6'(canfd_regs_pkg::EsrAddr >> 2);
  localparam logic [5:0] Sr = 6'(canfd_regs_pkg::SrAddr >> 2);
  localparam logic [5:0] Tsr = 6'(canfd_regs_pkg::TsrAddr >> 2);
  localparam logic [7:0] WarningLimit = 8'd96;

  logic        sleep_request_q, asleep_q;
  logic        online_q;  // a cycle late, so that Configuration mode leads straight to Sleep
  logic [11:0] esr_q;

  logic write_msr, normal, warning, busy;
  logic [1:0] error_state;
  logic [11:0] errors, cleared_errors;
  logic [22:0] sr;

  assign write_msr = write_i && addr_i == Msr;
  assign cts_o     = write_i && addr_i == Tsr && wdata_i[canfd_regs_pkg::TsrCtsBit];

  assign falls_asleep_o = enable_i && !asleep_q && sleep_request_q && !tx_pending_i &&
      !loopback_i && (online_q ? idle_i && !snoop_i : online_i);
  assign wakes_o = enable_i && asleep_q &&
      (!sleep_request_q || tx_pending_i || idle_edge_i || !idle_i);

  assign errors = (12'(error_i) << canfd_regs_pkg::EsrCrcerBit) |
      (12'(fast_error_i) << canfd_regs_pkg::EsrFCrcerBit);
  assign cleared_errors = write_i && addr_i == Esr ? wdata_i : '0;

  always_ff @(posedge clk_i) begin
    if (clear_i) sleep_request_q <= 1'b0;
    else if (write_msr) sleep_request_q <= wdata_i[canfd_regs_pkg::MsrSleepBit];
    else if (wakes_o) sleep_request_q <= 1'b0;

    if (!enable_i) begin
      online_q <= 1'b0;
      asleep_q <= 1'b0;
      sbr_o    <= 1'b0;
      esr_q    <= 12'(canfd_regs_pkg::EsrReset);
    end else begin
      online_q <= online_i;
      asleep_q <= falls_asleep_o || (asleep_q && !wakes_o);
      sbr_o    <= bus_off_i && (sbr_o || (write_msr && wdata_i[canfd_regs_pkg::MsrSbrBit]));
      esr_q    <= ((esr_q & ~cleared_errors) | errors) & 12'(canfd_regs_pkg::EsrMask);
    end
  end

  assign normal  = !loopback_i && !asleep_q;
  assign busy    = !idle_i && !integrating_i && !bus_off_i;
  assign warning = !bus_off_i && (tec_i >= WarningLimit || rec_i >= WarningLimit);
  assign error_state = bus_off_i ? canfd_regs_pkg::EstatBusOff :
      tec_i[7] || rec_i[7] ? canfd_regs_pkg::EstatPassive : canfd_regs_pkg::EstatActive;

  assign sr = (23'(tdcv_i) << canfd_regs_pkg::SrTdcvLsb) |
      (23'(normal && snoop_i) << canfd_regs_pkg::SrSnoopBit) |
      (23'(recovering_i) << canfd_regs_pkg::SrBsfrConfigBit) |
      (23'(integrating_i) << canfd_regs_pkg::SrPeeConfigBit) |
      (23'(error_state) << canfd_regs_pkg::SrEstatLsb) |
      (23'(warning) << canfd_regs_pkg::SrErrwrnBit) |
      (23'(busy) << canfd_regs_pkg::SrBbsyBit) |
      (23'(idle_i) << canfd_regs_pkg::SrBidleBit) |
      (23'(normal) << canfd_regs_pkg::SrNormalBit) |
      (23'(asleep_q) << canfd_regs_pkg::SrSleepBit) |
      (23'(loopback_i) << canfd_regs_pkg::SrLbackBit);

  always_comb begin
    case (addr_i)
      Msr: begin
        rdata_o = (32'(sbr_o) << canfd_regs_pkg::MsrSbrBit) |
            (32'(sleep_request_q) << canfd_regs_pkg::MsrSleepBit);
      end
      Ecr: begin
        rdata_o = (32'(rec_i) << canfd_regs_pkg::EcrRecLsb) |
            (32'(tec_i) << canfd_regs_pkg::EcrTecLsb);
      end
      Esr:     rdata_o = 32'(esr_q);
      Sr:      rdata_o = online_q ? 32'(sr) : canfd_regs_pkg::SrReset;
      Tsr:     rdata_o = 32'(timestamp_i) << canfd_regs_pkg::TsrTimestampCntLsb;
      default: rdata_o = '0;
    endcase
  end

endmodule

`default_nettype wire
