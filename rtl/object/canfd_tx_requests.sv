// TRR, TCR and their interrupt enables: which buffers wait, and what ends a request.
`default_nettype none

module canfd_tx_requests #(
  parameter integer Buffers = 32,
  parameter integer IndexW  = 5
) (
  input  wire logic               clk_i,
  input  wire logic               clear_i,
  input  wire logic               enable_i,
  input  wire logic               snoop_i,
  input  wire logic               dar_i,
  input  wire logic               write_i,
  input  wire logic [        5:0] addr_i,
  input  wire logic [Buffers-1:0] wdata_i,
  output logic      [       31:0] rdata_o,

  // The engine, through the exchange
  input  wire logic              swap_i,
  input  wire logic              locked_i,
  input  wire logic [IndexW-1:0] locked_index_i,
  input  wire logic              sent_i,
  input  wire logic              failed_i,
  output logic                   offer_o,
  output logic      [IndexW-1:0] offer_index_o,

  // The scheduler's copy of the TX buffers
  output logic      [IndexW-1:0] scan_index_o,
  input  wire logic [      31:0] scan_id_i,

  // A success is reported only once its event is stored
  output logic                   success_pending_o,
  output logic      [IndexW-1:0] held_index_o,
  output logic                   single_shot_o,   // the held buffer is cancelled, or DAR is set
  input  wire logic              success_done_i,

  output logic pending_o,
  output logic request_served_o,
  output logic cancel_served_o
);

  localparam logic [5:0] Trr = 6'(canfd_regs_pkg::TrrAddr >> 2);
  localparam logic [5:0] Ietrs = 6'(canfd_regs_pkg::IetrsAddr >> 2);
  localparam logic [5:0] Tcr = 6'(canfd_regs_pkg::TcrAddr >> 2);
  localparam logic [5:0] Ietcs = 6'(canfd_regs_pkg::IetcsAddr >> 2);

  logic [Buffers-1:0] trr_q, tcr_q, ietrs_q, ietcs_q;
  logic [Buffers-1:0] held, withdrawn, done;

  // A buffer is held from when the host domain hears of its lock until its result is in TRR.
  logic held_d, held_q, failed_q, give_up_q, keeps_holding;
  logic write_trr, write_tcr, flush;

  assign write_trr = write_i && addr_i == Trr;
  assign write_tcr = write_i && addr_i == Tcr;
  assign flush     = clear_i || snoop_i;

  assign keeps_holding = success_pending_o && !success_done_i;
  assign held_d        = keeps_holding || locked_i || sent_i || failed_i || failed_q;
  assign single_shot_o = dar_i || tcr_q[held_index_o];

  assign held = Buffers'(held_q) << held_index_o;
  assign done = (withdrawn & ~held) | (success_done_i || (give_up_q && enable_i) ? held : '0);

  assign pending_o        = trr_q != '0;
  assign request_served_o = !snoop_i && (done & ietrs_q) != '0;
  assign cancel_served_o  = !snoop_i && (done & tcr_q & ietcs_q) != '0;

  always_ff @(posedge clk_i) begin
    if (flush) begin
      trr_q <= '0;
      tcr_q <= '0;
    end else begin
      trr_q <= (trr_q | (write_trr ? wdata_i : '0)) & ~done;
      tcr_q <= (tcr_q | (write_tcr ? wdata_i & trr_q : '0)) & ~done;
    end

    if (clear_i) begin
      ietrs_q <= '0;
      ietcs_q <= '0;
    end else if (write_i) begin
      if (addr_i == Ietrs) ietrs_q <= wdata_i;
      if (addr_i == Ietcs) ietcs_q <= wdata_i;
    end

    held_q            <= held_d;
    failed_q          <= failed_i;
    give_up_q         <= failed_q && single_shot_o;
    success_pending_o <= sent_i || (keeps_holding && enable_i);
    if (!keeps_holding) held_index_o <= locked_index_i;
  end

  always_comb begin
    case (addr_i)
      Trr:     rdata_o = 32'(trr_q);
      Ietrs:   rdata_o = 32'(ietrs_q);
      Tcr:     rdata_o = 32'(tcr_q);
      Ietcs:   rdata_o = 32'(ietcs_q);
      default: rdata_o = '0;
    endcase
  end

  canfd_tx_scheduler #(.Buffers(Buffers), .IndexW(IndexW)) u_scheduler (
    .clk_i, .swap_i, .offer_o, .offer_index_o, .scan_index_o, .scan_id_i,
    .clear_i     (flush),
    .changed_i   (write_trr || write_tcr || held_d != held_q || success_done_i),
    .requests_i  (trr_q),
    .cancels_i   (tcr_q),
    .done_i      (done),
    .held_i      (held_q),
    .held_index_i(held_index_o),
    .held_stale_i(success_pending_o),
    .withdrawn_o (withdrawn)
  );

endmodule

`default_nettype wire
