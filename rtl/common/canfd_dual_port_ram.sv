// A block RAM with two ports on one clock, each of which reads or writes. It powers up as zero.
// No user relies on a word that the other port writes in the same cycle.
`default_nettype none

module canfd_dual_port_ram #(
  parameter integer AddrW = 5
) (
  input  wire logic             clk_i,
  input  wire logic             a_write_i,
  input  wire logic [AddrW-1:0] a_addr_i,
  input  wire logic [     31:0] a_data_i,
  output logic      [     31:0] a_data_o,
  input  wire logic             b_write_i,
  input  wire logic [AddrW-1:0] b_addr_i,
  input  wire logic [     31:0] b_data_i,
  output logic      [     31:0] b_data_o
);

  (* ram_style = "block", no_rw_check *) logic [31:0] words[2**AddrW];

  // In pieces, because Yosys takes quadratic time over one long loop.
  for (genvar first = 0; first < 2 ** AddrW; first = first + 32) begin : g_zero
    initial for (integer i = first; i < first + 32; i = i + 1) words[i] = '0;
  end

  // One process per port, or synthesis would have to give one of the writes priority.
  always @(posedge clk_i) begin
    if (a_write_i) words[a_addr_i] <= a_data_i;
    else a_data_o <= words[a_addr_i];
  end

  always @(posedge clk_i) begin
    if (b_write_i) words[b_addr_i] <= b_data_i;
    else b_data_o <= words[b_addr_i];
  end

endmodule

`default_nettype wire
