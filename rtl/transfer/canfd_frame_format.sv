// Keeps what the header says about a frame, and works out where its data ends.
`default_nettype none

module canfd_frame_format (
  input  wire logic       clk_i,
  input  wire logic       advance_i,     // a sample that is no stuff bit
  input  wire logic       bit_i,
  input  wire logic       in_rtr_i,      // also in SRR, which may turn out to have been RTR
  input  wire logic       in_ide_i,
  input  wire logic       in_fdf_i,
  input  wire logic       in_brs_i,
  input  wire logic       in_dlc_i,
  input  wire logic [4:0] word_index_i,
  input  wire logic [4:0] bit_index_i,
  output logic            extended_o,
  output logic            fd_o,
  output logic            brs_o,
  output logic            long_crc_o,
  output logic            no_data_o,     // at the sample of the last DLC bit
  output logic            data_last_o    // in the data field: the next bit is its last
);

  localparam logic [4:0] FirstDataWord = 5'd2;

  logic       remote_q;
  logic [3:0] dlc_q;
  logic [4:0] last_word;
  logic [4:0] last_bit;
  logic [3:0] length_code;  // the DLC, limited to 8 in a classic frame

  assign length_code = dlc_q[3] && !fd_o ? 4'd8 : dlc_q;
  assign last_bit    = dlc_q[3] ? 5'd0 : {2'd0 - dlc_q[1:0], 3'd0};
  assign long_crc_o  = dlc_q > 4'd10;
  assign no_data_o   = (remote_q && !fd_o) || {dlc_q[2:0], bit_i} == '0;

  always_comb begin
    case (length_code)
      4'd1, 4'd2, 4'd3, 4'd4: last_word = FirstDataWord;
      4'd9:    last_word = FirstDataWord + 5'd2;
      4'd10:   last_word = FirstDataWord + 5'd3;
      4'd11:   last_word = FirstDataWord + 5'd4;
      4'd12:   last_word = FirstDataWord + 5'd5;
      4'd13:   last_word = FirstDataWord + 5'd7;
      4'd14:   last_word = FirstDataWord + 5'd11;
      4'd15:   last_word = FirstDataWord + 5'd15;
      default: last_word = FirstDataWord + 5'd1;
    endcase
  end

  always_ff @(posedge clk_i) begin
    // One cycle late is early enough: samples are at least two cycles apart.
    data_last_o <= word_index_i == last_word && bit_index_i == last_bit;

    if (advance_i) begin
      if (in_rtr_i) remote_q <= bit_i;
      if (in_ide_i) extended_o <= bit_i;
      if (in_fdf_i) fd_o <= bit_i;
      if (in_fdf_i || in_brs_i) brs_o <= in_brs_i && bit_i;
      if (in_dlc_i) dlc_q <= {dlc_q[2:0], bit_i};
    end
  end

endmodule

`default_nettype wire
