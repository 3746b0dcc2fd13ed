// Mailbox mode: RCS, IERBF and the index fields of ISR, and where IDs and masks lie.
`default_nettype none

module canfd_rx_mailboxes #(
  parameter integer Mailboxes = 48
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
  output logic             probe_open_o,

  input  wire logic [ 5:0] index_i,     // the mailbox that matched
  input  wire logic        stored_i,
  input  wire logic        overflow_i,
  output logic             filled_o     // a mailbox whose interrupt is enabled becomes Full
);

  localparam logic [5:0] Isr = 6'(canfd_regs_pkg::IsrAddr >> 2);
  localparam logic [5:0] Icr = 6'(canfd_regs_pkg::IcrAddr >> 2);
  localparam logic [5:0] Rcs0 = 6'(canfd_regs_pkg::Rcs0Addr >> 2);
  localparam logic [5:0] Rcs1 = 6'(canfd_regs_pkg::Rcs1Addr >> 2);
  localparam logic [5:0] Rcs2 = 6'(canfd_regs_pkg::Rcs2Addr >> 2);
  localparam logic [5:0] Ierbf0 = 6'(canfd_regs_pkg::Ierbf0Addr >> 2);
  localparam logic [5:0] Ierbf1 = 6'(canfd_regs_pkg::Ierbf1Addr >> 2);
  localparam logic [12:0] Base = 13'(canfd_regs_pkg::MailboxBase >> 2);
  localparam logic [12:0] MaskBase = 13'(canfd_regs_pkg::MailboxMaskBase >> 2);
  localparam integer IndexW = $clog2(Mailboxes);
  localparam integer HcbLsb = canfd_regs_pkg::Rcs0HcbLsb, CsbLsb = canfd_regs_pkg::Rcs0CsbLsb;

  logic [Mailboxes-1:0] hcb_q, csb_q, erbf_q;
  logic [5:0] stored_index_q, overflow_index_q;

  // Which mailboxes a write reaches, and what it holds for each.
  logic [Mailboxes-1:0] in_rcs, in_ierbf, new_hcb, released, new_erbf;
  logic clears_overflow;

  assign in_rcs = Mailboxes'({{16{addr_i == Rcs2}}, {16{addr_i == Rcs1}}, {16{addr_i == Rcs0}}});
  assign in_ierbf = Mailboxes'({{16{addr_i == Ierbf1}}, {32{addr_i == Ierbf0}}});
  assign new_hcb = {(Mailboxes / 16){wdata_i[HcbLsb+:16]}};
  assign released = write_i ? in_rcs & {(Mailboxes / 16){wdata_i[CsbLsb+:16]}} : '0;
  assign new_erbf = Mailboxes'({wdata_i, wdata_i});
  assign clears_overflow = write_i && addr_i == Icr && wdata_i[canfd_regs_pkg::IcrCrxboflwBit];

  always_ff @(posedge clk_i) begin
    if (clear_i) begin
      hcb_q  <= '0;
      csb_q  <= '0;
      erbf_q <= '0;
    end else begin
      csb_q <= (csb_q & ~released) | (stored_i ? Mailboxes'(1) << index_i : '0);
      if (write_i) begin
        hcb_q  <= (hcb_q & ~in_rcs) | (new_hcb & in_rcs);
        erbf_q <= (erbf_q & ~in_ierbf) | (new_erbf & in_ierbf);
      end
    end

    if (!enable_i) stored_index_q <= '0;
    else if (stored_i) stored_index_q <= index_i;

    if (!enable_i || clears_overflow) overflow_index_q <= '0;
    else if (overflow_i) overflow_index_q <= index_i;
  end

  assign probe_addr_o = probe_id_i ? Base + canfd_pkg::element_offset(probe_i) :
                                     MaskBase | 13'(probe_i);
  assign probe_used_o = hcb_q[probe_i[IndexW-1:0]];
  assign probe_open_o = !csb_q[probe_i[IndexW-1:0]];

  assign filled_o = stored_i && erbf_q[index_i[IndexW-1:0]];

  function automatic logic [31:0] rcs(input logic [Mailboxes-1:0] csb, hcb, input integer first);
    rcs = (32'(16'(csb >> first)) << CsbLsb) | (32'(16'(hcb >> first)) << HcbLsb);
  endfunction

  always_comb begin
    rdata_o = '0;
    case (addr_i)
      Isr: begin
        rdata_o[canfd_regs_pkg::IsrRxboflwBiLsb+:canfd_regs_pkg::IsrRxboflwBiW] = overflow_index_q;
        rdata_o[canfd_regs_pkg::IsrRxlrmBiLsb+:canfd_regs_pkg::IsrRxlrmBiW] = stored_index_q;
      end
      Rcs0:    rdata_o = rcs(csb_q, hcb_q, 0);
      Rcs1:    rdata_o = rcs(csb_q, hcb_q, 16);
      Rcs2:    rdata_o = rcs(csb_q, hcb_q, 32);
      Ierbf0:  rdata_o = 32'(erbf_q);
      Ierbf1:  rdata_o = 32'(48'(erbf_q) >> 32);
      default: ;
    endcase
  end

endmodule

`default_nettype wire
