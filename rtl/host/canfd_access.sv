// Serves one host access at a time, in three cycles: take the request, decode it and read the RAM,
// then write or choose the read data.
`default_nettype none

module canfd_access #(
  parameter integer TxBuffers  = 32,
  parameter integer Filters    = 32,  // each count is 0 where the core has none
  parameter integer Fifo0Depth = 64,
  parameter integer Fifo1Depth = 64,
  parameter integer Mailboxes  = 0
) (
  input  wire logic        clk_i,
  input  wire logic        rst_ni,
  input  wire logic        clear_i,
  input  wire logic        request_i,
  input  wire logic        write_i,
  input  wire logic [12:0] addr_i,
  input  wire logic [31:0] wdata_i,
  output logic             write_next_o,
  output logic             read_next_o,
  output logic      [31:0] rdata_o,

  input  wire logic        hold_i,       // take no new request
  output logic             busy_o,
  output logic      [12:0] addr_o,       // word address
  output logic      [31:0] wdata_o,
  output logic             reg_write_o,
  output logic             ram_write_o,
  output logic             tx_write_o,   // the RAM write goes to a TX buffer
  input  wire logic [31:0] reg_rdata_i,
  input  wire logic [31:0] ram_rdata_i
);

  // Every area is made of whole blocks of this size; the registers lie before the TX buffers.
  localparam integer BlockBytes = 64;
  localparam integer Blocks = 512;

  function automatic logic [Blocks-1:0] area(input logic [14:0] base, input integer bytes);
    area = ~({Blocks{1'b1}} << (bytes / BlockBytes)) << (32'(base) / BlockBytes);
  endfunction

  localparam logic [Blocks-1:0] RegisterBlocks = area(15'd0, 32'(canfd_regs_pkg::TxBufferBase));
  localparam logic [Blocks-1:0] TxBlocks =
      area(canfd_regs_pkg::TxBufferBase, TxBuffers * canfd_regs_pkg::TxBufferBytes);
  localparam logic [Blocks-1:0] WritableBlocks = TxBlocks |
      area(canfd_regs_pkg::FilterBase, Filters * canfd_regs_pkg::FilterBytes) |
      area(canfd_regs_pkg::RxFifo0Base, Fifo0Depth * canfd_regs_pkg::RxFifo0Bytes) |
      area(canfd_regs_pkg::RxFifo1Base, Fifo1Depth * canfd_regs_pkg::RxFifo1Bytes) |
      area(canfd_regs_pkg::MailboxBase, Mailboxes * canfd_regs_pkg::MailboxBytes) |
      area(canfd_regs_pkg::MailboxMaskBase, Mailboxes * canfd_regs_pkg::MailboxMaskBytes);
  localparam logic [Blocks-1:0] ReadableBlocks = WritableBlocks |
      area(canfd_regs_pkg::TxEventBase, canfd_regs_pkg::TxEventMost * canfd_regs_pkg::TxEventBytes);

  logic       start, finishing_q, read_q, from_registers_q, from_ram_q, ram_write_q, tx_write_q;
  logic [8:0] block;

  assign busy_o = write_next_o || read_next_o || finishing_q;
  assign start  = request_i && !busy_o && !hold_i;
  assign block  = addr_o[12:4];

  // No reset restores a RAM, so the flops must not reach it before their own reset has acted.
  assign ram_write_o = ram_write_q && !clear_i;
  assign tx_write_o  = tx_write_q && !clear_i;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      write_next_o <= 1'b0;
      read_next_o  <= 1'b0;
      finishing_q  <= 1'b0;
      read_q       <= 1'b0;
      reg_write_o  <= 1'b0;
      ram_write_q  <= 1'b0;
      tx_write_q   <= 1'b0;
      rdata_o      <= '0;
    end else begin
      write_next_o <= start && write_i;
      read_next_o  <= start && !write_i;
      finishing_q  <= write_next_o || read_next_o;
      read_q       <= read_next_o;
      reg_write_o  <= write_next_o && RegisterBlocks[block];
      ram_write_q  <= write_next_o && WritableBlocks[block];
      tx_write_q   <= write_next_o && TxBlocks[block];
      if (read_q) rdata_o <= from_ram_q ? ram_rdata_i : from_registers_q ? reg_rdata_i : '0;
    end
  end

  always_ff @(posedge clk_i) begin
    if (start) begin
      addr_o  <= addr_i;
      wdata_o <= wdata_i;
    end
    if (read_next_o) begin
      from_registers_q <= RegisterBlocks[block];
      from_ram_q       <= ReadableBlocks[block];
    end
  end

endmodule

`default_nettype wire
