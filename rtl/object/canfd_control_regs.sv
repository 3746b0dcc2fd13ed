// SRR, the settings of MSR and the bit timing registers, and the resets that follow from SRR.
`default_nettype none

module canfd_control_regs (
  input  wire logic        clk_i,
  input  wire logic        rst_ni,
  input  wire logic        write_i,
  input  wire logic [ 5:0] addr_i,
  input  wire logic [31:0] wdata_i,
  output logic      [31:0] rdata_o,

  output logic clear_o,   // synchronous reset of the object layer, hard or soft
  output logic enable_o,  // CEN
  output logic run_o,     // CEN again, to reset the transfer layer asynchronously

  output logic       loopback_o,
  output logic       snoop_o,
  output logic       brsd_o,
  output logic       dar_o,
  output logic       dpee_o,
  output logic       abr_o,
  output logic [7:0] brp_o,
  output logic [7:0] ts1_o,
  output logic [6:0] ts2_o,
  output logic [6:0] sjw_o,
  output logic [7:0] data_brp_o,
  output logic [4:0] data_ts1_o,
  output logic [3:0] data_ts2_o,
  output logic [3:0] data_sjw_o,
  output logic       tdc_o,
  output logic [5:0] tdc_offset_o
);

  localparam logic [5:0] Srr = 6'(canfd_regs_pkg::SrrAddr >> 2);
  localparam logic [5:0] Msr = 6'(canfd_regs_pkg::MsrAddr >> 2);
  localparam logic [5:0] Brpr = 6'(canfd_regs_pkg::BrprAddr >> 2);
  localparam logic [5:0] Btr = 6'(canfd_regs_pkg::BtrAddr >> 2);
  localparam logic [5:0] DpBrpr = 6'(canfd_regs_pkg::DpBrprAddr >> 2);
  localparam logic [5:0] DpBtr = 6'(canfd_regs_pkg::DpBtrAddr >> 2);
  localparam integer MsrW = canfd_regs_pkg::MsrW;
  localparam integer BrprW = canfd_regs_pkg::BrprW;
  localparam integer BtrW = canfd_regs_pkg::BtrW;
  localparam integer DpBrprW = canfd_regs_pkg::DpBrprW;
  localparam integer DpBtrW = canfd_regs_pkg::DpBtrW;

  // SLEEP and SBR change while the core runs; canfd_status_regs has them.
  localparam logic [31:0] MsrSettings = canfd_regs_pkg::MsrMask &
      ~(32'd1 << canfd_regs_pkg::MsrSleepBit) & ~(32'd1 << canfd_regs_pkg::MsrSbrBit);

  // The transfer layer reads these unsynchronised: they change only while it is in reset.
  logic [   MsrW-1:0] cdc_static_msr_q;
  logic [  BrprW-1:0] cdc_static_brpr_q;
  logic [   BtrW-1:0] cdc_static_btr_q;
  logic [DpBrprW-1:0] cdc_static_dp_brpr_q;
  logic [ DpBtrW-1:0] cdc_static_dp_btr_q;

  logic clear_q = 1'b1;  // from power-up, so that nothing writes to the RAMs before the first edge
  logic cdc_run_q = 1'b0;
  logic write_srr, srst, cen;

  assign write_srr = write_i && addr_i == Srr;
  assign srst      = wdata_i[canfd_regs_pkg::SrrSrstBit];
  assign cen       = wdata_i[canfd_regs_pkg::SrrCenBit] && !srst;
  assign clear_o   = clear_q;
  assign run_o     = cdc_run_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      clear_q   <= 1'b1;
      cdc_run_q <= 1'b0;
    end else begin
      clear_q <= write_srr && srst;
      if (write_srr) cdc_run_q <= cen;
    end
  end

  always_ff @(posedge clk_i) begin
    if (clear_q) begin
      enable_o             <= 1'b0;
      cdc_static_msr_q     <= MsrW'(canfd_regs_pkg::MsrReset);
      cdc_static_brpr_q    <= BrprW'(canfd_regs_pkg::BrprReset);
      cdc_static_btr_q     <= BtrW'(canfd_regs_pkg::BtrReset);
      cdc_static_dp_brpr_q <= DpBrprW'(canfd_regs_pkg::DpBrprReset);
      cdc_static_dp_btr_q  <= DpBtrW'(canfd_regs_pkg::DpBtrReset);
    end else if (write_srr) begin
      enable_o <= cen;
    end else if (write_i && !enable_o) begin
      if (addr_i == Msr) cdc_static_msr_q <= MsrW'(wdata_i & MsrSettings);
      if (addr_i == Brpr) cdc_static_brpr_q <= BrprW'(wdata_i & canfd_regs_pkg::BrprMask);
      if (addr_i == Btr) cdc_static_btr_q <= BtrW'(wdata_i & canfd_regs_pkg::BtrMask);
      if (addr_i == DpBrpr) cdc_static_dp_brpr_q <= DpBrprW'(wdata_i & canfd_regs_pkg::DpBrprMask);
      if (addr_i == DpBtr) cdc_static_dp_btr_q <= DpBtrW'(wdata_i & canfd_regs_pkg::DpBtrMask);
    end
  end

  always_comb begin
    case (addr_i)
      Srr:     rdata_o = 32'(enable_o) << canfd_regs_pkg::SrrCenBit;
      Msr:     rdata_o = 32'(cdc_static_msr_q);
      Brpr:    rdata_o = 32'(cdc_static_brpr_q);
      Btr:     rdata_o = 32'(cdc_static_btr_q);
      DpBrpr:  rdata_o = 32'(cdc_static_dp_brpr_q);
      DpBtr:   rdata_o = 32'(cdc_static_dp_btr_q);
      default: rdata_o = '0;
    endcase
  end

  assign loopback_o   = cdc_static_msr_q[canfd_regs_pkg::MsrLbackBit];
  assign snoop_o      = cdc_static_msr_q[canfd_regs_pkg::MsrSnoopBit];
  assign brsd_o       = cdc_static_msr_q[canfd_regs_pkg::MsrBrsdBit];
  assign dar_o        = cdc_static_msr_q[canfd_regs_pkg::MsrDarBit];
  assign dpee_o       = cdc_static_msr_q[canfd_regs_pkg::MsrDpeeBit];
  assign abr_o        = cdc_static_msr_q[canfd_regs_pkg::MsrAbrBit];
  assign brp_o        = cdc_static_brpr_q[canfd_regs_pkg::BrprBrpLsb+:canfd_regs_pkg::BrprBrpW];
  assign ts1_o        = cdc_static_btr_q[canfd_regs_pkg::BtrTs1Lsb+:canfd_regs_pkg::BtrTs1W];
  assign ts2_o        = cdc_static_btr_q[canfd_regs_pkg::BtrTs2Lsb+:canfd_regs_pkg::BtrTs2W];
  assign sjw_o        = cdc_static_btr_q[canfd_regs_pkg::BtrSjwLsb+:canfd_regs_pkg::BtrSjwW];
  assign data_brp_o   =
      cdc_static_dp_brpr_q[canfd_regs_pkg::DpBrprDpBrpLsb+:canfd_regs_pkg::DpBrprDpBrpW];
  assign tdc_offset_o =
      cdc_static_dp_brpr_q[canfd_regs_pkg::DpBrprTdcoffLsb+:canfd_regs_pkg::DpBrprTdcoffW];
  assign tdc_o        = cdc_static_dp_brpr_q[canfd_regs_pkg::DpBrprTdcBit];
  assign data_ts1_o   =
      cdc_static_dp_btr_q[canfd_regs_pkg::DpBtrDpTs1Lsb+:canfd_regs_pkg::DpBtrDpTs1W];
  assign data_ts2_o   =
      cdc_static_dp_btr_q[canfd_regs_pkg::DpBtrDpTs2Lsb+:canfd_regs_pkg::DpBtrDpTs2W];
  assign data_sjw_o   =
      cdc_static_dp_btr_q[canfd_regs_pkg::DpBtrDpSjwLsb+:canfd_regs_pkg::DpBtrDpSjwW];

endmodule

`default_nettype wire
