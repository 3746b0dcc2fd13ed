// One CRC register. Fed its own top bit it only shifts, which is how the CRC is sent and checked.
`default_nettype none

module canfd_crc #(
  parameter integer           Width      = 15,
  parameter logic [Width-1:0] Polynomial = '0,   // without the top term
  parameter logic             InitialTop = 1'b0  // the other bits start as 0
) (
  input  wire logic clk_i,
  input  wire logic restart_i,  // the next bit is the one after SOF
  input  wire logic shift_i,
  input  wire logic bit_i,
  output logic      top_o
);

  localparam logic [Width-1:0] AfterSof = InitialTop ? Polynomial : '0;

  logic [Width-1:0] crc_q;

  assign top_o = crc_q[Width-1];

  always_ff @(posedge clk_i) begin
    if (restart_i) crc_q <= AfterSof;
    else if (shift_i) crc_q <= (crc_q << 1) ^ ({Width{top_o ^ bit_i}} & Polynomial);
  end

endmodule

`default_nettype wire
