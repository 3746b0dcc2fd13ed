// SR, ECR, ESR and TSR, the SLEEP and SBR bits of MSR, and Sleep mode, of which the engine knows
// nothing.
`default_nettype none

module canfd_status_regs (
  input  wire logic        clk_i,
  input  wire logic        clear_i,
  input  wire logic        enable_i,
  input  wire logic        write_i,
  input  wire logic [ 5:0] addr_i,
  input  wire logic [31:0] wdata_i,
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
  localparam integer EsrW = canfd_regs_pkg::EsrW;
  localparam logic [7:0] WarningLimit = 8'd96;

  logic sleep_request_q, asleep_q;
  logic online_q;  // a cycle late, so that Configuration mode leads straight to Sleep
  logic [EsrW-1:0] esr_q;

  logic write_msr, normal, warning, busy;
  logic [1:0] error_state;
  logic [EsrW-1:0] errors, cleared_errors;

  assign write_msr = write_i && addr_i == Msr;
  assign cts_o     = write_i && addr_i == Tsr && wdata_i[canfd_regs_pkg::TsrCtsBit];

  assign falls_asleep_o = enable_i && !asleep_q && sleep_request_q && !tx_pending_i &&
      !loopback_i && (online_q ? idle_i && !snoop_i : online_i);
  assign wakes_o = enable_i && asleep_q &&
      (!sleep_request_q || tx_pending_i || idle_edge_i || !idle_i);

  assign errors = (EsrW'(error_i) << canfd_regs_pkg::EsrCrcerBit) |
      (EsrW'(fast_error_i) << canfd_regs_pkg::EsrFCrcerBit);
  assign cleared_errors = write_i && addr_i == Esr ? EsrW'(wdata_i) : '0;

  always_ff @(posedge clk_i) begin
    if (clear_i) sleep_request_q <= 1'b0;
    else if (write_msr) sleep_request_q <= wdata_i[canfd_regs_pkg::MsrSleepBit];
    else if (wakes_o) sleep_request_q <= 1'b0;

    if (!enable_i) begin
      online_q <= 1'b0;
      asleep_q <= 1'b0;
      sbr_o    <= 1'b0;
      esr_q    <= EsrW'(canfd_regs_pkg::EsrReset);
    end else begin
      online_q <= online_i;
      asleep_q <= falls_asleep_o || (asleep_q && !wakes_o);
      sbr_o    <= bus_off_i && (sbr_o || (write_msr && wdata_i[canfd_regs_pkg::MsrSbrBit]));
      esr_q    <= ((esr_q & ~cleared_errors) | errors) & EsrW'(canfd_regs_pkg::EsrMask);
    end
  end

  assign normal  = !loopback_i && !asleep_q;
  assign busy    = !idle_i && !integrating_i && !bus_off_i;
  assign warning = !bus_off_i && (tec_i >= WarningLimit || rec_i >= WarningLimit);
  assign error_state = bus_off_i ? canfd_regs_pkg::EstatBusOff :
      tec_i[7] || rec_i[7] ? canfd_regs_pkg::EstatPassive : canfd_regs_pkg::EstatActive;

  always_comb begin
    rdata_o = '0;
    case (addr_i)
      Msr: begin
        rdata_o[canfd_regs_pkg::MsrSbrBit] = sbr_o;
        rdata_o[canfd_regs_pkg::MsrSleepBit] = sleep_request_q;
      end
      Ecr: begin
        rdata_o[canfd_regs_pkg::EcrRecLsb+:canfd_regs_pkg::EcrRecW] = rec_i;
        rdata_o[canfd_regs_pkg::EcrTecLsb+:canfd_regs_pkg::EcrTecW] = tec_i;
      end
      Esr: rdata_o = 32'(esr_q);
      Sr: begin
        if (online_q) begin
          rdata_o[canfd_regs_pkg::SrTdcvLsb+:canfd_regs_pkg::SrTdcvW] = tdcv_i;
          rdata_o[canfd_regs_pkg::SrSnoopBit] = normal && snoop_i;
          rdata_o[canfd_regs_pkg::SrBsfrConfigBit] = recovering_i;
          rdata_o[canfd_regs_pkg::SrPeeConfigBit] = integrating_i;
          rdata_o[canfd_regs_pkg::SrEstatLsb+:canfd_regs_pkg::SrEstatW] = error_state;
          rdata_o[canfd_regs_pkg::SrErrwrnBit] = warning;
          rdata_o[canfd_regs_pkg::SrBbsyBit] = busy;
          rdata_o[canfd_regs_pkg::SrBidleBit] = idle_i;
          rdata_o[canfd_regs_pkg::SrNormalBit] = normal;
          rdata_o[canfd_regs_pkg::SrSleepBit] = asleep_q;
          rdata_o[canfd_regs_pkg::SrLbackBit] = loopback_i;
        end else begin
          rdata_o = canfd_regs_pkg::SrReset;
        end
      end
      Tsr: begin
        rdata_o[canfd_regs_pkg::TsrTimestampCntLsb+:canfd_regs_pkg::TsrTimestampCntW] = timestamp_i;
      end
      default: ;
    endcase
  end

endmodule

`default_nettype wire
