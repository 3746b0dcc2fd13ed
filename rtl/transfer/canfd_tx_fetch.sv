// Locks the buffer on offer when the engine takes it, and reads its words one ahead of the bus.
`default_nettype none

module canfd_tx_fetch #(
  parameter integer IndexW = 5,
  parameter integer AddrW  = 10
) (
  input  wire logic              clk_i,
  input  wire logic              rst_ni,
  input  wire logic [IndexW-1:0] offer_index_i,
  input  wire logic              take_i,
  input  wire logic              sending_i,      // from the cycle after take_i to the attempt's end
  input  wire logic              word_end_i,
  input  wire logic [       4:0] word_index_i,
  input  wire logic [       4:0] bit_index_i,
  output logic      [ AddrW-1:0] ram_addr_o,
  input  wire logic [      31:0] ram_data_i,
  output logic      [IndexW-1:0] index_o,        // of the latest attempt, this cycle's included
  output logic                   bit_o,
  output logic                   extended_o,     // while the ID word is being sent
  output logic                   brs_o           // while the DLC word is being sent
);

  localparam logic [12:0] Base = 13'(canfd_regs_pkg::TxBufferBase >> 2);

  logic [IndexW-1:0] index_q = '0;
  logic              reading_q;
  logic              taken_q;
  logic [      31:0] word_q;
  logic [      12:0] element;

  // Between attempts the RAM reads the ID word on offer, so that it is there right after take_i.
  assign element    = canfd_pkg::element_offset(reading_q ? 6'(index_q) : 6'(offer_index_i));
  assign ram_addr_o = AddrW'(Base + element + (reading_q ? 13'(word_index_i) + 13'd1 : 13'd0));

  assign index_o    = take_i ? offer_index_i : index_q;
  assign extended_o = word_q[canfd_regs_pkg::IdWordIdeBit];
  assign brs_o      = word_q[canfd_regs_pkg::TxDlcWordBrsBit];

  // After joining another node's SOF, the first bit may be due before word_q has it.
  assign bit_o = taken_q ? ram_data_i[31] : word_q[bit_index_i];

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) taken_q <= 1'b0;
    else taken_q <= take_i;
  end

  // No reset: an address that changes out of step with the clock can corrupt a block RAM.
  always_ff @(posedge clk_i) begin
    index_q   <= index_o;
    reading_q <= take_i || sending_i;
  end

  always_ff @(posedge clk_i) if (taken_q || word_end_i) word_q <= ram_data_i;

endmodule

`default_nettype wire
