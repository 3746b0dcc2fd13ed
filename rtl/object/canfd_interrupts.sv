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
  output logic      [31:0] rdata_o,
  input  wire logic [31:0] set_i,
  output logic             interrupt_o
);

  localparam logic [5:0] Isr = 6'(canfd_regs_pkg::IsrAddr >> 2);
  localparam logic [5:0] Ier = 6'(canfd_regs_pkg::IerAddr >> 2);
  localparam logic [5:0] Icr = 6'(canfd_regs_pkg::IcrAddr >> 2);

  logic [31:0] flags_q, enables_q, cleared, kept;

  assign cleared = write_i && addr_i == Icr ? wdata_i : '0;
  assign kept    = canfd_regs_pkg::IcrMask & ~(enable_i ? '0 : DisableClears);
  assign rdata_o = addr_i == Isr ? flags_q : addr_i == Ier ? enables_q : '0;

  always_ff @(posedge clk_i) begin
    if (clear_i) begin
      flags_q     <= canfd_regs_pkg::IsrReset;
      enables_q   <= canfd_regs_pkg::IerReset;
      interrupt_o <= 1'b0;
    end else begin
      flags_q     <= ((flags_q & ~cleared) | set_i) & kept;
      interrupt_o <= (flags_q & enables_q) != '0;
      if (write_i && addr_i == Ier) enables_q <= wdata_i & canfd_regs_pkg::IerMask;
    end
  end

endmodule

`default_nettype wire
