// The message memory as the host sees it, with a second port for matching and storing.
// Addresses are word addresses of the host's map; this module folds its areas together.
`default_nettype none

module canfd_message_ram #(
  parameter logic Large = 1'b1  // an RX area reaches beyond 0x2FFC
) (
  input  wire logic        clk_i,
  input  wire logic        host_write_i,
  input  wire logic [12:0] host_addr_i,
  input  wire logic [31:0] host_data_i,
  output logic      [31:0] host_data_o,
  input  wire logic        core_write_i,
  input  wire logic [12:0] core_addr_i,
  input  wire logic [31:0] core_data_i,
  output logic      [31:0] core_data_o   // two cycles after the address
);

  localparam integer AddrW = Large ? 12 : 11;

  // The pages of 4 KiB at 0x0000, 0x2000 and 0x4000 take a quarter each. The ends of the two FIFOs,
  // from 0x3000 and 0x5000, share the last.
  function automatic logic [AddrW-1:0] fold(input logic [12:0] addr);
    fold = AddrW'(Large && addr[10] ? {2'b11, addr[12], addr[8:0]} : {addr[12:11], addr[9:0]});
  endfunction

  logic [31:0] core_data;

  canfd_dual_port_ram #(.AddrW(AddrW)) u_ram (
    .clk_i,
    .a_write_i(host_write_i),
    .a_addr_i (fold(host_addr_i)),
    .a_data_i (host_data_i),
    .a_data_o (host_data_o),
    .b_write_i(core_write_i),
    .b_addr_i (fold(core_addr_i)),
    .b_data_i (core_data_i),
    .b_data_o (core_data)
  );

  always_ff @(posedge clk_i) core_data_o <= core_data;

endmodule

`default_nettype wire
