// The two error counters. In bus-off, REC counts the recessive sequences of the recovery.
`default_nettype none

module canfd_fault_confinement (
  input  wire logic       clk_i,
  input  wire logic       rst_ni,
  input  wire logic       snoop_i,
  input  wire logic       sample_i,      // the inputs below count at a sample only
  input  wire logic       tec_add8_i,
  input  wire logic       tec_drop_i,
  input  wire logic       rec_add1_i,
  input  wire logic       rec_add8_i,    // wins over rec_add1_i
  input  wire logic       rec_drop_i,
  input  wire logic       sequence_i,    // a recovery has seen 11 more recessive bits
  output logic      [7:0] tec_o,
  output logic      [7:0] rec_o,
  output logic            passive_o,
  output logic            bus_off_o,     // this sample takes TEC past 255
  output logic            recovered_o    // this sample ends the 128th sequence
);

  logic [8:0] rec_sum;

  assign rec_sum     = 9'(rec_o) + (rec_add8_i ? 9'd8 : 9'd1);
  assign passive_o   = tec_o[7] || rec_o[7];
  assign bus_off_o   = tec_add8_i && tec_o[7:3] == 5'd31;
  assign recovered_o = sequence_i && rec_o[6:0] == 7'd127;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      tec_o <= '0;
      rec_o <= '0;
    end else if (sample_i && !snoop_i) begin
      if (bus_off_o) tec_o <= '0;
      else if (tec_add8_i) tec_o <= tec_o + 8'd8;
      else if (tec_drop_i && tec_o != '0) tec_o <= tec_o - 1'b1;

      if (bus_off_o || recovered_o) rec_o <= '0;
      else if (rec_add1_i || rec_add8_i || sequence_i) rec_o <= rec_sum[8] ? 8'd255 : rec_sum[7:0];
      else if (rec_drop_i && rec_o != '0) rec_o <= rec_o[7] ? 8'd127 : rec_o - 1'b1;
    end
  end

`ifdef CANFD_ASSERTIONS
  // verilator coverage_off
  // The rules of ISO 11898-1 in plain numbers, one branch for each thing that a sample can bring.
  logic [8:0] f_tec_q, f_rec_q;
  logic [7:0] f_sequences_q;
  logic       f_off_q, f_look_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {f_tec_q, f_rec_q, f_sequences_q, f_off_q} <= '0;
    end else if (sample_i && !snoop_i) begin
      if (f_off_q) begin
        if (sequence_i) f_sequences_q <= f_sequences_q + 8'd1;
        if (sequence_i && f_sequences_q + 8'd1 == 8'd128) f_off_q <= 1'b0;
      end else if (tec_add8_i) begin
        if (f_tec_q + 9'd8 < 9'd256) f_tec_q <= f_tec_q + 9'd8;
        else {f_tec_q, f_rec_q, f_sequences_q, f_off_q} <= {9'd0, 9'd0, 8'd0, 1'b1};
      end else if (rec_add8_i) begin
        f_rec_q <= f_rec_q + 9'd8 > 9'd255 ? 9'd255 : f_rec_q + 9'd8;
      end else if (rec_add1_i) begin
        if (f_rec_q < 9'd255) f_rec_q <= f_rec_q + 9'd1;
      end else if (tec_drop_i) begin
        if (f_tec_q > 9'd0) f_tec_q <= f_tec_q - 9'd1;
      end else if (rec_drop_i) begin
        if (f_rec_q > 9'd127) f_rec_q <= 9'd127;
        else if (f_rec_q > 9'd0) f_rec_q <= f_rec_q - 9'd1;
      end
    end
  end

  // verilator lint_off SYNCASYNCNET
  always @(posedge clk_i) begin
`ifdef FORMAL
    f_look_q <= 1'b1;
`else
    f_look_q <= sample_i;  // spares a simulation the cycles between samples
`endif
    if (f_look_q && rst_ni) begin
      tec_follows_rules: assert (9'(tec_o) == f_tec_q);
      rec_follows_rules: assert (9'(rec_o) == (f_off_q ? 9'(f_sequences_q) : f_rec_q));
      passive_from_128: assert (passive_o == (!f_off_q && (f_tec_q >= 128 || f_rec_q >= 128)));
    end

    if (sample_i && !snoop_i && rst_ni) begin
      if (tec_add8_i || tec_drop_i) one_role: assume (!(rec_add1_i || rec_add8_i || rec_drop_i));
      if (f_off_q) no_counts_in_bus_off:
        assume (!(tec_add8_i || tec_drop_i || rec_add1_i || rec_add8_i || rec_drop_i));
      if (sequence_i) sequences_only_in_bus_off: assume (f_off_q);

      bus_off_from_256: assert (bus_off_o == (tec_add8_i && f_tec_q + 9'd8 >= 256));
      recovers_after_128: assert (recovered_o == (sequence_i && f_sequences_q + 8'd1 == 128));
    end
  end
  // verilator lint_on SYNCASYNCNET
  // verilator coverage_on
`endif

endmodule

`default_nettype wire
