// Transmitter delay compensation: measures the loop delay, then checks each bit of the data phase
// at its secondary sample point.
`default_nettype none

module canfd_tdc (
  input  wire logic       clk_i,
  input  wire logic       rst_ni,
  input  wire logic [5:0] offset_i,
  input  wire logic       rx_i,
  input  wire logic       sample_i,
  input  wire logic       bit_start_i,
  input  wire logic       tx_i,
  input  wire logic       measure_i,   // the bit that starts next is the one to measure
  input  wire logic       active_i,    // a compensated data phase is running
  output logic      [6:0] value_o,     // SR.TDCV
  output logic            mismatch_o
);

  // The delay plus the offset while measuring; in the data phase, the clock that dates the bits.
  logic [6:0] time_q;
  logic       measuring_q;
  logic       first_cycle_q;

  // Bits on their way round the loop, each with the time at which it is due. The largest TDCV
  // keeps 26 of the shortest bits in the queue.
  logic [7:0] in_flight[32];
  logic [4:0] newest_q, oldest_q;
  logic [6:0] due;
  logic       due_bit, echo_now, echo_later;

  assign {due, due_bit} = in_flight[oldest_q];

  // A bit joins the queue at the end of its first cycle, which is too late only for TDCV = 0.
  assign echo_now   = first_cycle_q && value_o == '0;
  assign echo_later = oldest_q != newest_q && due == time_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      measuring_q <= 1'b0;
      value_o     <= '0;
    end else if (!measuring_q) begin
      measuring_q <= measure_i && bit_start_i;
    end else begin
      measuring_q <= rx_i && !sample_i;
      if (!rx_i) value_o <= time_q;
    end
  end

  always_ff @(posedge clk_i) begin
    if (!measuring_q && !active_i) time_q <= 7'(offset_i);
    else if (active_i || time_q != 7'd127) time_q <= time_q + 1'b1;

    if (!active_i) begin
      first_cycle_q <= 1'b0;
      newest_q      <= '0;
      oldest_q      <= '0;
      mismatch_o    <= 1'b0;
    end else begin
      first_cycle_q <= bit_start_i;
      if (first_cycle_q && !echo_now) newest_q <= newest_q + 1'b1;
      if (echo_later) oldest_q <= oldest_q + 1'b1;
      if ((echo_now && rx_i != tx_i) || (echo_later && rx_i != due_bit)) mismatch_o <= 1'b1;
    end

    if (first_cycle_q) in_flight[newest_q] <= {time_q + value_o, tx_i};
  end

endmodule

`default_nettype wire
