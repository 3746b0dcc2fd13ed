// Stuffing, stuff count and CRC. They follow the sampled bits, so they serve a transmitter and a
// receiver alike and lose nothing when one becomes the other.
`default_nettype none

module canfd_frame_check (
  input  wire logic       clk_i,
  input  wire logic       sample_i,
  input  wire logic       bit_i,
  input  wire logic       last_bit_i,
  input  wire logic       covered_i,         // the next bit lies after SOF and before the delimiter
  input  wire logic       fd_i,
  input  wire logic       long_crc_i,
  input  wire logic       fixed_starts_i,    // this sample is the last before the stuff count
  input  wire logic       in_stuff_count_i,
  input  wire logic       in_crc_i,
  input  wire logic [1:0] stuff_count_bit_i,
  input  wire logic       stuff_i,           // the next bit is a stuff bit
  output logic            stuff_next_o,      // the one after this sample is
  output logic            fixed_o,           // stuff bits here are fixed ones
  output logic            expected_o,        // the next bit of the stuff count or CRC
  output logic            mismatch_o         // one of those bits was wrong in the latest frame
);

  logic [2:0] run_q;          // equal bits in a row, or bits since a fixed stuff bit and itself
  logic [2:0] stuff_count_q;
  logic [3:0] stuff_code;
  logic run_grows, shift_fd, crc15_top, crc17_top, crc21_top;

  assign fixed_o      = fd_i && (in_stuff_count_i || in_crc_i);
  assign run_grows    = covered_i && !stuff_i && (fixed_o || bit_i == last_bit_i);
  assign stuff_next_o = fixed_starts_i || (run_grows && run_q == 3'd4);
  assign shift_fd     = sample_i && !(stuff_i && fixed_o);

  // The parity of a Gray code is the lowest bit of the number it stands for.
  assign stuff_code = {stuff_count_q ^ (stuff_count_q >> 1), stuff_count_q[0]};
  assign expected_o = in_stuff_count_i ? stuff_code[stuff_count_bit_i] :
      !fd_i ? crc15_top : long_crc_i ? crc21_top : crc17_top;

  always_ff @(posedge clk_i) begin
    if (sample_i) begin
      run_q <= run_grows ? run_q + 1'b1 : 3'd1;

      if (!covered_i) stuff_count_q <= '0;
      else if (stuff_i && !fixed_o) stuff_count_q <= stuff_count_q + 1'b1;

      if (covered_i && !stuff_i) begin
        mismatch_o <= (in_stuff_count_i || in_crc_i) && (mismatch_o || bit_i != expected_o);
      end
    end
  end

  canfd_crc #(.Width(15), .Polynomial(15'h4599), .InitialTop(1'b0)) u_crc15 (
    .clk_i, .restart_i(!covered_i), .shift_i(sample_i && !stuff_i), .bit_i, .top_o(crc15_top)
  );

  canfd_crc #(.Width(17), .Polynomial(17'h1685B), .InitialTop(1'b1)) u_crc17 (
    .clk_i, .restart_i(!covered_i), .shift_i(shift_fd), .bit_i, .top_o(crc17_top)
  );

  canfd_crc #(.Width(21), .Polynomial(21'h102899), .InitialTop(1'b1)) u_crc21 (
    .clk_i, .restart_i(!covered_i), .shift_i(shift_fd), .bit_i, .top_o(crc21_top)
  );

endmodule

`default_nettype wire
