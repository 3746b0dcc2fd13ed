// The flags of ISR, IER, ICR and the interrupt line.
`default_nettype none

module canfd_interrupts #(
  parameter logic [31:0] DisableClears = '0  // the flags that CEN = 0 clears
) (
  input  wire logic        clk_i,
  input  wire logic        clear_i,
  input  wire logic        enable_i,
  input  wire logic        write_i,
  input  wire logic [ 5:0] addr_i,
  input  wire logic [31:0] wdata_i,
  output logic             interrupt_o,

  // Packed by flags_of_word
  output logic      [canfd_regs_pkg::FlagsW-1:0] rdata_o,
  input  wire logic [canfd_regs_pkg::FlagsW-1:0] set_i
);

  localparam logic [5:0] Isr = 6'(canfd_regs_pkg::IsrAddr >> 2);
  localparam logic [5:0] Ier = 6'(canfd_regs_pkg::IerAddr >> 2);
  localparam logic [5:0] Icr = 6'(canfd_regs_pkg::IcrAddr >> 2);

  logic [canfd_regs_pkg::FlagsW-1:0] flags_q, enables_q, written, cleared, masked, pending;
  logic write_ier;

  // The line falls for a cycle whenever a pending flag is cleared or masked, also if that flag or
  // another remains. An edge-triggered interrupt controller would miss the rest otherwise.
  logic dip_q;

  assign write_ier = write_i && addr_i == Ier;
  assign written   = canfd_regs_pkg::flags_of_word(wdata_i);
  assign cleared   = write_i && addr_i == Icr ? written : '0;
  assign masked    = write_ier ? ~written : '0;
  assign pending   = flags_q & enables_q;
  assign rdata_o   = addr_i == Isr ? flags_q : addr_i == Ier ? enables_q : '0;

  always_ff @(posedge clk_i) begin
    if (clear_i) begin
      flags_q     <= canfd_regs_pkg::flags_of_word(canfd_regs_pkg::IsrReset);
      enables_q   <= canfd_regs_pkg::flags_of_word(canfd_regs_pkg::IerReset);
      dip_q       <= 1'b0;
      interrupt_o <= 1'b0;
    end else begin
      flags_q     <= ((flags_q & ~cleared) | set_i) &
          ~(enable_i ? '0 : canfd_regs_pkg::flags_of_word(DisableClears));
      dip_q       <= (pending & (cleared | masked)) != '0 ||
          (!enable_i && (pending & canfd_regs_pkg::flags_of_word(DisableClears)) != '0);
      interrupt_o <= pending != '0 && !dip_q;
      if (write_ier) enables_q <= written;
    end
  end

endmodule

`default_nettype wire
