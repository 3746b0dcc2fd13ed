// Which bit on the bus moves which error counter, by the rules of ISO 11898-1, for any bits at all.
// It also proves what canfd_fault_confinement assumes.
//
// The rules take from the state machine the node's role, the field and the errors found. They keep
// their own account of the flags and of the bits after them.
`default_nettype none

module confinement_proof (
  input wire logic clk_i, brsd_i, dpee_i, sbr_i, tdc_mismatch_i, own_brs_i,
  input wire logic [4:0] word_index_i
);

  // Free like the inputs, unless the guide at the end drives them.
  logic rst_ni, loopback_i, snoop_i, abr_i, tdc_i, offer_i, own_bit_i, own_extended_i;
  logic rx_i, sample_i, bit_start_i, hard_start_i, sync_i;

  logic tx_o, bit_o, transmitter_o, fast_o, bus_off_o, recovering_o, sent_o;
  logic [7:0] tec_o, rec_o;

  canfd_protocol dut (
    .clk_i, .rst_ni, .loopback_i, .snoop_i, .brsd_i, .dpee_i, .abr_i, .sbr_i, .tdc_i,
    .rx_i, .sample_i, .bit_start_i, .hard_start_i, .sync_i, .tdc_mismatch_i,
    .offer_i, .own_bit_i, .own_extended_i, .own_brs_i, .word_index_i,
    .tx_o, .bit_o, .transmitter_o, .fast_o, .bus_off_o, .recovering_o, .sent_o, .tec_o, .rec_o
  );

  localparam logic [4:0]
      StIntegrate = 5'd0, StIdle = 5'd1, StEof = 5'd7, StCrcDelimiter = 5'd8, StAck = 5'd9,
      StFlagEnd = 5'd13, StPassiveFlag = 5'd15, StBaseId = 5'd16, StFdf = 5'd21, StReserved = 5'd26,
      StCrc = 5'd29, StDominantFlag = 5'd30;

  (* probe = "dut" *) wire [4:0] state_q, count_q;
  (* probe = "dut" *) wire error, ack_error, stuff_error, stuff_q, in_arbitration, covered_o;
  (* probe = "dut" *) wire flag_is_error_q, ack_penalty_q, last_bit_o, check_bit;
  (* probe = "dut.u_fault_confinement" *) wire f_off_q;
  (* probe = "dut.u_fault_confinement" *) wire [8:0] f_tec_q, f_rec_q;

  wire dominant = !bit_o;
  wire passive = tec_o >= 128 || rec_o >= 128;
  wire in_dominant_flag = state_q == StDominantFlag, in_passive_flag = state_q == StPassiveFlag;
  wire in_flag = in_dominant_flag || in_passive_flag, after_flag = state_q == StFlagEnd;

  // ---- What the rules remember ----

  logic       powered_q = 1'b0;
  logic       snoop_q;
  logic       sampled_q;      // the present bit has had its sample
  logic       error_flag_q;   // the latest flag was no overload flag
  logic       excused_q;      // a passive ACK error that has not been counted
  logic       first_q;        // no bit has followed the flag yet
  logic [2:0] dominants_q;    // after the flag, modulo 8
  logic [3:0] recessives_q;   // of the present sequence of a recovery

  wire ack_excuse = ack_error && passive;
  wire stuff_excuse = stuff_error && in_arbitration && tx_o && dominant;
  wire eighth = after_flag && dominant && dominants_q == 3'd7;
  wire eleventh = recovering_o && !dominant && recessives_q == 4'd10;

  always @(posedge clk_i) begin
    powered_q <= 1'b1;
    snoop_q   <= snoop_i;
    sampled_q <= rst_ni && (sample_i || (sampled_q && !bit_start_i));
    if (sample_i) begin
      error_flag_q <= error || (in_flag && error_flag_q);
      excused_q    <= error ? ack_excuse : excused_q && !dominant;
      first_q      <= in_flag;
      dominants_q  <= after_flag ? dominants_q + 1'b1 : '0;
    end
    if (!recovering_o || sync_i || (sample_i && (dominant || eleventh))) recessives_q <= '0;
    else if (sample_i) recessives_q <= recessives_q + 1'b1;
  end

  // ---- The rules: what this cycle's sample must do ----

  wire counts = rst_ni && sample_i && !snoop_i;
  wire transmits = counts && !bus_off_o && transmitter_o;
  wire receives = counts && !bus_off_o && !transmitter_o;

  wire flag_bit_error = in_dominant_flag && !dominant;
  wire receiver_error = receives && error && !flag_bit_error;
  wire receiver_first = receives && after_flag && first_q && error_flag_q && dominant;
  wire receiver_flag = receives && (flag_bit_error || eighth);
  wire receiver_acks = receives && state_q == StAck && !tx_o && dominant;
  wire transmitter_error = transmits && error && !ack_excuse && !stuff_excuse;
  wire transmitter_late = transmits && in_passive_flag && excused_q && dominant;
  wire transmitter_flag = transmits && (flag_bit_error || eighth);
  wire transmitter_done = transmits && state_q == StEof && count_q == 0 && !error;

  logic [8:0] tec_due, rec_due, tec_due_q, rec_due_q;
  logic off_due, off_due_q, flag_due_q, passive_q, checks_q = 1'b0;

  always_comb begin
    tec_due = tec_o;
    rec_due = rec_o;
    off_due = bus_off_o;
    if (transmitter_error || transmitter_late || transmitter_flag) tec_due = tec_o + 9'd8;
    if (transmitter_done && tec_o > 0) tec_due = tec_o - 9'd1;
    if (receiver_error) rec_due = rec_o + 9'd1;
    if (receiver_first || receiver_flag) rec_due = rec_o + 9'd8;
    if (receiver_acks && rec_o > 0) rec_due = rec_o > 127 ? 9'd127 : rec_o - 9'd1;
    if (counts && eleventh) rec_due = rec_o + 9'd1;

    if (rec_due > 255) rec_due = 255;
    if (tec_due >= 256) {off_due, tec_due, rec_due} = {1'b1, 18'd0};
    if (bus_off_o && rec_due == 128) {off_due, rec_due} = '0;
  end

  always @(posedge clk_i) begin
    {checks_q, tec_due_q, rec_due_q, off_due_q} <= {rst_ni, tec_due, rec_due, off_due};
    {flag_due_q, passive_q} <= {sample_i && error && !off_due, passive};
  end

  always_comb begin
    if (!powered_q) powers_up_in_reset: assume (!rst_ni);
    if (rst_ni) snoop_changes_in_reset: assume (snoop_i == snoop_q);
    if (sample_i) one_sample_per_bit: assume (!sampled_q && !bit_start_i && !sync_i);

    if (checks_q && rst_ni) begin
      tec_moves_by_the_rules: assert (tec_o == tec_due_q);
      rec_moves_by_the_rules: assert (rec_o == rec_due_q);
      bus_off_by_the_rules: assert (bus_off_o == off_due_q);
      // The error that makes a node passive still gets an active flag.
      if (flag_due_q) flag_by_the_rules: assert (passive_q ? in_passive_flag : in_dominant_flag);
    end
    if (rst_ni && !sampled_q) begin
      if (bus_off_o || in_passive_flag || after_flag) sends_nothing: assert (tx_o);
      if (in_dominant_flag) sends_its_flag: assert (!tx_o);
    end
  end

  // ---- Lemmas: the state machine agrees with what the rules remember ----

  always_comb begin
    if (snoop_i) lemma_snoop_counts_nothing: assert (tec_o == 0 && rec_o == 0);
    lemma_one_bus_off: assert (bus_off_o == f_off_q);
    if (bus_off_o) begin
      lemma_bus_off_clears: assert (!transmitter_o &&
          f_tec_q == 0 && f_rec_q == 0);
    end
    if (recovering_o) lemma_recessives: assert (count_q <= 10 && recessives_q == 10 - count_q);
    if (!covered_o && state_q != StCrcDelimiter) lemma_plain_bits: assert (!stuff_q && !fast_o);
    if (state_q == StReserved || (state_q >= StBaseId && state_q <= StFdf)) begin
      lemma_slow_header: assert (!fast_o);
    end
    lemma_state_exists: assert (state_q != 5'd27 && state_q != 5'd31);
    if (in_flag) lemma_flag_kind: assert (error_flag_q == flag_is_error_q);
    if (in_passive_flag) lemma_excuse: assert (excused_q == ack_penalty_q);
    if (after_flag) begin
      lemma_after_flag: assert (count_q == 5'd7 - dominants_q &&
                                flag_is_error_q == (first_q && error_flag_q));
    end
  end

  // ---- Covers: each rule applies on some path from reset ----

  always_comb begin
    receiver_finds_an_error: cover (receiver_error);
    receiver_flags_first: cover (receiver_first);
    receiver_misses_its_flag: cover (receives && flag_bit_error);
    receiver_sees_eight_dominant_bits: cover (receives && eighth);
    receiver_succeeds: cover (receiver_acks && rec_o != 0);
    transmitter_finds_an_error: cover (transmitter_error && !in_flag);
    transmitter_misses_its_flag: cover (transmits && flag_bit_error);
    transmitter_sees_eight_dominant_bits: cover (transmits && eighth);
    transmitter_succeeds: cover (transmitter_done && tec_o != 0);
    stuff_error_is_excused: cover (transmits && stuff_excuse);
    ack_error_is_excused: cover (transmits && ack_excuse);
    ack_error_counts_after_all: cover (transmitter_late);
    recovery_counts_a_sequence: cover (counts && eleventh);
  end

`ifdef GUIDED
  // Long paths are too many to search, so this tells four stories, with a reset before each.
  localparam integer Receives = 80, Sends = 260, GoesOff = 460;  // their first steps

  (* anyseq *) logic any_bit, any_offer;
  logic [9:0] step_q = '0;
  logic       bus;

  always @(posedge clk_i) step_q <= step_q + 1'b1;

  always_comb begin
    bus = tx_o;
    if (step_q < Receives) begin
      bus = any_bit;
    end else if (step_q < Sends) begin
      // A frame of zeros, first without its stuff bits.
      if (stuff_q) bus = rec_o != 0 && !last_bit_o;
      else if (covered_o || state_q == StIdle) bus = state_q == StCrc && check_bit;
    end else if (step_q < GoesOff) begin
      // One bit error, then a frame with an ACK.
      bus = (tx_o || tec_o == 0) && state_q != StAck;
    end else begin
      // Bit errors until passive, a frame without an ACK, and a dominant bus until bus-off.
      if (!passive) bus = 1'b1;
      else if ((in_passive_flag && excused_q) || (after_flag && tec_o > 128)) bus = 1'b0;
    end
  end

  assign rst_ni  = step_q != 0 && step_q != Receives && step_q != Sends && step_q != GoesOff;
  assign rx_i    = bus || state_q == StIntegrate;
  assign offer_i = step_q < Receives ? any_offer : step_q >= Sends;
  assign {sample_i, bit_start_i, hard_start_i} = step_q[0] ? 3'b100 : 3'b011;
  assign {snoop_i, loopback_i, tdc_i, sync_i, own_bit_i, own_extended_i} = '0;
  assign abr_i = 1'b1;
`endif

endmodule
