// Puts the bits of every frame, sent or received, together into the words of an RX element, and
// writes those to the staging RAM.
`default_nettype none

module canfd_rx_assemble (
  input  wire logic        clk_i,
  input  wire logic        covered_i,      // low between frames
  input  wire logic        store_bit_i,
  input  wire logic        bit_i,
  input  wire logic [ 4:0] bit_index_i,
  input  wire logic        word_end_i,     // with the last bit of a word
  input  wire logic [15:0] timestamp_i,
  output logic             write_o,
  output logic      [ 4:0] word_index_o,
  output logic      [31:0] word_o,
  output logic             id_staged_o,
  output logic      [ 4:0] last_word_o     // the latest one written
);

  localparam integer TimestampLsb = canfd_regs_pkg::RxDlcWordTimestampLsb;

  assign id_staged_o = write_o && word_index_o == '0;

  always_ff @(posedge clk_i) begin
    write_o <= word_end_i;
    if (write_o) last_word_o <= word_index_o;

    if (!covered_i) begin
      word_index_o <= '0;
      word_o       <= '0;
    end else if (write_o) begin
      word_index_o <= word_index_o + 1'b1;
      word_o       <= id_staged_o ? 32'(timestamp_i) << TimestampLsb : '0;
    end else if (store_bit_i) begin
      word_o <= word_o | (32'(bit_i) << bit_index_i);
    end
  end

endmodule

`default_nettype wire
