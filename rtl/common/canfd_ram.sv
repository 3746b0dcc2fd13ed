// A block RAM with one write port and one read port, each on its own clock. It powers up as zero.
// No user relies on reading a word in the cycle in which it is written.
`default_nettype none

module canfd_ram #(
  parameter integer AddrW = 5
) (
  input  wire logic             write_clk_i,
  input  wire logic             write_i,
  input  wire logic [AddrW-1:0] write_addr_i,
  input  wire logic [     31:0] write_data_i,
  input  wire logic             read_clk_i,
  input  wire logic [AddrW-1:0] read_addr_i,
  output logic      [     31:0] read_data_o
);

  (* ram_style = "block", no_rw_check *) logic [31:0] words[2**AddrW];

  // In pieces, because Yosys takes quadratic time over one long loop.
  for (genvar first = 0; first < 2 ** AddrW; first = first + 32) begin : g_zero
    initial for (integer i = first; i < first + 32; i = i + 1) words[i] = '0;
  end

  always @(posedge write_clk_i) if (write_i) words[write_addr_i] <= write_data_i;

  always_ff @(posedge read_clk_i) read_data_o <= words[read_addr_i];

endmodule

`default_nettype wire
