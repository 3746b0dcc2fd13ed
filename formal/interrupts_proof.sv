// The interrupt line, as an edge-triggered interrupt controller sees it.
`default_nettype none

module interrupts_proof (
  input wire logic        clk_i, clear_i, enable_i, write_i,
  input wire logic [ 5:0] addr_i,
  input wire logic [31:0] wdata_i,

  input wire logic [canfd_regs_pkg::FlagsW-1:0] set_i
);

  localparam logic [31:0] DisableClears = canfd_regs_pkg::IsrDisableClearsFifo;

  logic interrupt_o;

  canfd_interrupts #(.DisableClears(DisableClears)) dut (
    .clk_i, .clear_i, .enable_i, .write_i, .addr_i, .wdata_i, .set_i, .interrupt_o
  );

  (* probe = "dut" *) wire [canfd_regs_pkg::FlagsW-1:0] flags_q, enables_q;

  wire [31:0] pending = canfd_regs_pkg::word_of_flags(flags_q & enables_q);
  wire [14:0] address = {7'd0, addr_i, 2'b00};

  // What the last edge saw and, in bit 1, the edge before it
  logic [31:0] pending_q;
  logic [1:0] powered_q = '0, cleared_one_q;
  logic reset_q, lost_one_q;

  always @(posedge clk_i) begin
    pending_q     <= pending;
    powered_q     <= {powered_q[0], 1'b1};
    reset_q       <= clear_i;
    lost_one_q    <= (pending_q & ~pending) != '0;
    cleared_one_q <= {cleared_one_q[0],
                      write_i && address == canfd_regs_pkg::IcrAddr && (wdata_i & pending) != '0};
  end

  // A flag stopped being pending, for whatever reason, or ICR tried to make it.
  wire acknowledged = lost_one_q || cleared_one_q[1];
  wire remains = pending_q != '0;

  always_comb begin
    if (!powered_q[0]) powers_up_in_reset: assume (clear_i);

    if (powered_q[0] && reset_q) low_in_reset: assert (!interrupt_o);
    if (powered_q[1] && !reset_q) begin
      if (acknowledged) falls_when_acknowledged: assert (!interrupt_o);
      else follows_the_flags: assert (interrupt_o == remains);

      a_dip_for_icr: cover (cleared_one_q[1] && lost_one_q && remains);
      a_dip_for_ier_or_cen: cover (!cleared_one_q[1] && lost_one_q && remains);
      a_dip_for_a_flag_set_again: cover (cleared_one_q[1] && !lost_one_q);
      the_line_rises: cover (interrupt_o);
    end
  end

endmodule
