// The protocol state machine: follows the bus bit by bit, finds errors and chooses what to send.
//
// The state names the field of the next bit to be sampled. In fields that come from or go to a
// frame element, count_q is that bit's place in its word; elsewhere it counts down to 0.
`default_nettype none

module canfd_protocol (
  input  wire logic clk_i,
  input  wire logic rst_ni,
  input  wire logic loopback_i,
  input  wire logic snoop_i,
  input  wire logic brsd_i,
  input  wire logic dpee_i,
  input  wire logic abr_i,
  input  wire logic sbr_i,
  input  wire logic tdc_i,

  // Bit timing and delay compensation
  input  wire logic rx_i,
  input  wire logic sample_i,
  input  wire logic bit_start_i,
  input  wire logic hard_start_i,
  input  wire logic phase2_i,
  input  wire logic sync_i,
  input  wire logic synced_i,
  input  wire logic tdc_mismatch_i,
  output logic      tx_o,
  output logic      bit_o,          // what a sample in this cycle takes
  output logic      last_bit_o,
  output logic      hard_o,
  output logic      transmitter_o,
  output logic      fast_o,
  output logic      fast_next_o,
  output logic      tdc_measure_o,
  output logic      tdc_active_o,

  // The frame element
  input  wire logic       offer_i,
  input  wire logic       own_bit_i,
  input  wire logic       own_extended_i,
  input  wire logic       own_brs_i,
  input  wire logic [4:0] word_index_i,
  output logic            take_o,
  output logic            sending_o,
  output logic            sof_end_o,    // through Phase2 of SOF
  output logic            covered_o,    // from the bit after SOF through the CRC
  output logic      [4:0] bit_index_o,
  output logic            store_bit_o,
  output logic            word_end_o,

  // Status
  output logic [7:0] tec_o,
  output logic [7:0] rec_o,
  output logic       online_o,      // the first bus integration is over
  output logic       idle_o,
  output logic       integrating_o,
  output logic       bus_off_o,
  output logic       recovering_o,

  // Events: high in the first cycle in which the status shows their effects
  output logic [4:0] error_o,       // ACK, bit, stuff, form, CRC, at the nominal rate
  output logic [3:0] fast_error_o,  // bit, stuff, form, CRC
  output logic       lost_o,
  output logic       exception_o,
  output logic       went_off_o,
  output logic       recovered_o,
  output logic       idle_edge_o,
  output logic       received_o,
  output logic       sent_o,
  output logic       failed_o
);

  localparam logic [4:0]
      StIntegrate = 5'd0, StIdle = 5'd1, StSuspend = 5'd2, StIntermission = 5'd3,
      StBusOff = 5'd4, StRecover = 5'd5, StSof = 5'd6, StEof = 5'd7,
      StCrcDelimiter = 5'd8, StAck = 5'd9, StAckLate = 5'd10, StAckSecond = 5'd11,
      StAckDelimiter = 5'd12, StFlagEnd = 5'd13, StDelimiter = 5'd14, StPassiveFlag = 5'd15,
      StBaseId = 5'd16, StSrr = 5'd17, StExtId = 5'd18, StRtr = 5'd19,
      StIde = 5'd20, StFdf = 5'd21, StDlc = 5'd22, StData = 5'd23,
      StBrs = 5'd24, StEsi = 5'd25, StReserved = 5'd26, StStuffCount = 5'd28, StCrc = 5'd29,
      StDominantFlag = 5'd30;

  localparam logic [4:0] TopBit = 5'd31;
  localparam logic [4:0] BaseIdLastBit = 5'(canfd_regs_pkg::IdWordIdLsb);
  localparam logic [4:0] ExtIdLastBit = 5'(canfd_regs_pkg::IdWordIdExtLsb);
  localparam logic [4:0] DlcLastBit = 5'(canfd_regs_pkg::RxDlcWordDlcLsb);
  localparam logic [4:0] FdfBit = 5'(canfd_regs_pkg::RxDlcWordFdfBit);
  localparam logic [4:0] BrsBit = 5'(canfd_regs_pkg::RxDlcWordBrsBit);

  // Start values of count_q: the bits of each field, minus 1.
  localparam logic [4:0] IdleCount = 5'd10, SuspendCount = 5'd7, IntermissionCount = 5'd2;
  localparam logic [4:0] EofCount = 5'd6, FlagCount = 5'd5, ToleratedCount = 5'd7;
  localparam logic [4:0] DelimiterCount = 5'd6;  // its first bit is sampled in StFlagEnd
  localparam logic [4:0] StuffCountCount = 5'd3;
  localparam logic [4:0] Crc15Count = 5'd14, Crc17Count = 5'd16, Crc21Count = 5'd20;

  logic [4:0] state_q, count_q;
  logic [4:0] state_next, count_next;  // after a sample that is no stuff bit and no error
  logic       stuff_q;                 // the next bit is a stuff bit, whatever state_q says
  logic       flag_is_error_q;         // until the first sample after an error flag
  logic       ack_penalty_q;           // a passive ACK error, counted if the flag meets a 0

  logic extended, fd, brs, long_crc, no_data, data_last;
  logic stuff_next, fixed_stuffing, check_bit, crc_mismatch;
  logic passive, goes_off, recovers;

  // ---- Where the next bit lies ----

  logic count_done, advance, in_arbitration, in_element, in_idle, in_integration, may_start;
  logic id_ends, dlc_ends, data_ends, payload_ends;

  assign count_done     = count_q == '0;
  assign advance        = sample_i && !stuff_q;
  assign in_idle        = state_q == StIdle || state_q == StSuspend;
  assign in_integration = state_q == StIntegrate || state_q == StRecover;
  assign may_start      = in_idle || (state_q == StIntermission && count_done);

  // A stuff bit before IDE follows the RTR of a base frame, and so its arbitration field.
  assign in_arbitration = state_q == StBaseId || state_q == StSrr || state_q == StExtId ||
      state_q == StRtr || (state_q == StIde && own_extended_i);
  assign in_element = state_q == StBaseId || state_q == StSrr || state_q == StIde ||
      state_q == StExtId || state_q == StRtr || state_q == StFdf || state_q == StBrs ||
      state_q == StEsi || state_q == StDlc || state_q == StData;
  assign covered_o = in_element || state_q == StReserved || state_q == StStuffCount ||
      state_q == StCrc;

  assign id_ends      = state_q == StRtr || (state_q == StIde && !bit_o);
  assign dlc_ends     = state_q == StDlc && count_q == DlcLastBit;
  assign data_ends    = state_q == StData && data_last;
  assign payload_ends = data_ends || (dlc_ends && no_data);

  assign bit_index_o = count_q;
  assign store_bit_o = advance && in_element;
  assign word_end_o  = advance &&
      (id_ends || dlc_ends || data_ends || (state_q == StData && count_done));
  assign sof_end_o   = phase2_i && state_q == StBaseId && count_q == TopBit;

  assign hard_o = in_idle || in_integration || state_q == StBusOff ||
      (state_q == StIntermission && count_q != IntermissionCount) || (state_q == StReserved && fd);

  assign tdc_active_o  = tdc_i && transmitter_o && fast_o;
  assign tdc_measure_o = tdc_i && transmitter_o && state_q == StReserved && fd && last_bit_o &&
      own_brs_i && !brsd_i;
  assign bit_o         = tdc_active_o ? tx_o : rx_i;

  // ---- What a sample in this cycle would find ----

  logic overwritten, wrong_stuff, recessive_res, must_be_recessive;
  logic bit_error, stuff_error, form_error, crc_error, ack_error, error;
  logic loses, excepts, succeeds, starts, joins, owes_suspend, fast_error;

  assign overwritten   = transmitter_o && in_arbitration && tx_o && !bit_o;
  assign wrong_stuff   = stuff_q && bit_o == last_bit_o;
  assign recessive_res = state_q == StReserved && fd && !stuff_q && !transmitter_o && bit_o;

  assign must_be_recessive = (state_q == StCrcDelimiter && !stuff_q) || state_q == StAckDelimiter ||
      (state_q == StEof && (transmitter_o || !count_done)) ||
      (state_q == StDelimiter && !count_done);

  // An overwritten recessive bit is a bit error only between a transmitter's arbitration field and
  // its CRC delimiter.
  assign bit_error = (tdc_active_o && tdc_mismatch_i) ||
      (bit_o != tx_o && !(stuff_q && fixed_stuffing) &&
       (!tx_o || (transmitter_o && (covered_o || stuff_q) && !in_arbitration)));
  assign stuff_error = wrong_stuff && !fixed_stuffing && (!transmitter_o || overwritten);
  assign form_error = (wrong_stuff && fixed_stuffing) || (must_be_recessive && !bit_o) ||
      (recessive_res && dpee_i);
  assign crc_error = state_q == StAckDelimiter && crc_mismatch && bit_o;
  assign ack_error = bit_o &&
      (state_q == StAckLate || (state_q == StAck && transmitter_o && tx_o && !fd));
  assign error = bit_error || stuff_error || form_error || crc_error || ack_error;
  assign fast_error = fast_o || (crc_error && brs);

  assign loses    = overwritten && !stuff_q;
  assign excepts  = recessive_res && !dpee_i;
  assign succeeds = state_q == StEof && count_done && transmitter_o && bit_o;

  assign owes_suspend = state_q == StSuspend || (transmitter_o && passive);
  assign starts       = hard_start_i && state_q == StIdle && offer_i;
  assign joins        = may_start && !bit_o && !owes_suspend && offer_i;
  assign take_o       = starts || (sample_i && joins);

  assign fast_next_o = !error && (fast_o ? state_q != StCrcDelimiter :
                                           state_q == StBrs && !stuff_q && bit_o);

  // ---- Fault confinement, by the rules of ISO 11898-1 ----

  logic eighth_dominant, tec_add8, rec_add8;

  assign eighth_dominant = state_q == StFlagEnd && !bit_o && count_done;
  assign tec_add8 = transmitter_o && (eighth_dominant ||
      (error && !overwritten && !(ack_error && passive)) ||
      (state_q == StPassiveFlag && ack_penalty_q && !bit_o));
  assign rec_add8 = !transmitter_o && (eighth_dominant || (state_q == StDominantFlag && bit_o) ||
      (state_q == StFlagEnd && flag_is_error_q && !bit_o));

  canfd_fault_confinement u_fault_confinement (
    .clk_i, .rst_ni, .snoop_i, .sample_i, .tec_o, .rec_o,
    .tec_add8_i (tec_add8),
    .tec_drop_i (succeeds),
    .rec_add1_i (!transmitter_o && error),
    .rec_add8_i (rec_add8),
    .rec_drop_i (!transmitter_o && state_q == StAck && !tx_o),
    .sequence_i (state_q == StRecover && count_done && bit_o),
    .passive_o  (passive),
    .bus_off_o  (goes_off),
    .recovered_o(recovers)
  );

  // ---- The next field ----

  localparam logic [9:0] SofSeen = {StBaseId, TopBit}, Overload = {StDominantFlag, FlagCount};
  localparam logic [9:0] FdCheck = {StStuffCount, StuffCountCount};
  localparam logic [9:0] ClassicCheck = {StCrc, Crc15Count};

  always_comb begin
    state_next = state_q;
    count_next = count_q - 1'b1;
    case (state_q)
      StIntegrate, StRecover: begin
        if (!bit_o || count_done) count_next = IdleCount;
        if (recovers || (state_q == StIntegrate && bit_o && count_done)) state_next = StIdle;
      end
      StBusOff: if (sbr_i) {state_next, count_next} = {StRecover, IdleCount};
      StIdle, StSof: if (!bit_o) {state_next, count_next} = SofSeen;
      StSuspend: begin
        if (!bit_o) {state_next, count_next} = SofSeen;
        else if (count_done) state_next = StIdle;
      end
      StBaseId: if (count_q == BaseIdLastBit) state_next = StSrr;
      StSrr: state_next = StIde;
      StIde: begin
        if (bit_o) state_next = StExtId;
        else {state_next, count_next} = {StFdf, FdfBit};
      end
      StExtId: if (count_q == ExtIdLastBit) state_next = StRtr;
      StRtr: {state_next, count_next} = {StFdf, FdfBit};
      StFdf: {state_next, count_next} = {bit_o || extended ? StReserved : StDlc, TopBit};
      StReserved: begin
        if (excepts) {state_next, count_next} = {StIntegrate, IdleCount};
        else {state_next, count_next} = fd ? {StBrs, BrsBit} : {StDlc, TopBit};
      end
      StBrs: state_next = StEsi;
      StEsi: {state_next, count_next} = {StDlc, TopBit};
      StDlc, StData: begin
        if (payload_ends) {state_next, count_next} = fd ? FdCheck : ClassicCheck;
        else if (dlc_ends) {state_next, count_next} = {StData, TopBit};
      end
      StStuffCount: begin
        if (count_done) {state_next, count_next} = {StCrc, long_crc ? Crc21Count : Crc17Count};
      end
      StCrc: if (count_done) state_next = StCrcDelimiter;
      StCrcDelimiter: state_next = StAck;
      StAck: state_next = !fd ? StAckDelimiter : bit_o && transmitter_o ? StAckLate : StAckSecond;
      StAckLate: state_next = StAckSecond;
      // In an FD frame this bit is the delimiter, unless the ACK lasts two bits. A CRC error waits
      // for the longer of the two.
      StAckSecond: begin
        {state_next, count_next} = {bit_o && !crc_mismatch ? StEof : StAckDelimiter, EofCount};
      end
      StAckDelimiter: {state_next, count_next} = {StEof, EofCount};
      StEof, StDelimiter: begin
        if (count_done) begin
          {state_next, count_next} = bit_o ? {StIntermission, IntermissionCount} : Overload;
        end
      end
      StIntermission: begin
        if (!bit_o) {state_next, count_next} = count_done ? SofSeen : Overload;
        else if (count_done) begin
          {state_next, count_next} = {owes_suspend ? StSuspend : StIdle, SuspendCount};
        end
      end
      StDominantFlag: if (count_done) {state_next, count_next} = {StFlagEnd, ToleratedCount};
      StPassiveFlag: begin
        if (bit_o != last_bit_o) count_next = FlagCount - 1'b1;
        else if (count_done) {state_next, count_next} = {StFlagEnd, ToleratedCount};
      end
      default: begin  // StFlagEnd
        if (bit_o) {state_next, count_next} = {StDelimiter, DelimiterCount};
        else if (count_done) count_next = ToleratedCount;
      end
    endcase
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      state_q       <= StIntegrate;
      count_q       <= IdleCount;
      stuff_q       <= 1'b0;
      last_bit_o    <= 1'b1;
      fast_o        <= 1'b0;
      transmitter_o <= 1'b0;
      sending_o     <= 1'b0;
      online_o      <= 1'b0;
    end else if (sample_i) begin
      if (goes_off) {state_q, count_q} <= {abr_i ? StRecover : StBusOff, IdleCount};
      else if (error) {state_q, count_q} <= {passive ? StPassiveFlag : StDominantFlag, FlagCount};
      else if (!stuff_q) {state_q, count_q} <= {state_next, count_next};

      stuff_q    <= stuff_next && !error && !excepts;
      last_bit_o <= bit_o;
      fast_o     <= fast_next_o;
      if (may_start || loses || goes_off) transmitter_o <= joins;
      if (may_start || loses || error || succeeds) sending_o <= joins;
      if (count_done && bit_o) online_o <= 1'b1;
    end else if (starts) begin
      state_q       <= StSof;
      transmitter_o <= 1'b1;
      sending_o     <= 1'b1;
    end else if (sync_i && in_integration) begin
      count_q <= IdleCount;
    end
  end

  always_ff @(posedge clk_i) begin
    if (sample_i) begin
      flag_is_error_q <= error ||
          (flag_is_error_q && (state_q == StDominantFlag || state_q == StPassiveFlag));
      ack_penalty_q   <= error ? ack_error : ack_penalty_q && bit_o;
    end
  end

  canfd_frame_format u_format (
    .clk_i, .word_index_i,
    .advance_i  (advance),
    .bit_i      (bit_o),
    .in_rtr_i   (state_q == StSrr || state_q == StRtr),
    .in_ide_i   (state_q == StIde),
    .in_fdf_i   (state_q == StFdf),
    .in_brs_i   (state_q == StBrs),
    .in_dlc_i   (state_q == StDlc),
    .bit_index_i(count_q),
    .extended_o (extended),
    .fd_o       (fd),
    .brs_o      (brs),
    .long_crc_o (long_crc),
    .no_data_o  (no_data),
    .data_last_o(data_last)
  );

  canfd_frame_check u_check (
    .clk_i, .sample_i,
    .bit_i            (bit_o),
    .last_bit_i       (last_bit_o),
    .covered_i        (covered_o),
    .fd_i             (fd),
    .long_crc_i       (long_crc),
    .fixed_starts_i   (fd && payload_ends && !stuff_q),
    .in_stuff_count_i (state_q == StStuffCount),
    .in_crc_i         (state_q == StCrc),
    .stuff_count_bit_i(count_q[1:0]),
    .stuff_i          (stuff_q),
    .stuff_next_o     (stuff_next),
    .fixed_o          (fixed_stuffing),
    .expected_o       (check_bit),
    .mismatch_o       (crc_mismatch)
  );

  // ---- The next bit to send ----

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      tx_o <= 1'b1;
    end else if (bit_start_i) begin
      if (stuff_q) tx_o <= !(transmitter_o && last_bit_o);
      else begin
        case (state_q)
          StIdle: tx_o <= !offer_i;
          StBaseId, StSrr, StIde, StExtId, StRtr, StFdf, StDlc, StData: begin
            tx_o <= !transmitter_o || own_bit_i;
          end
          StReserved: tx_o <= !transmitter_o;
          StBrs: tx_o <= !transmitter_o || (own_brs_i && !brsd_i);
          StEsi: tx_o <= !transmitter_o || passive;
          StStuffCount, StCrc: tx_o <= !transmitter_o || check_bit;
          StAck: tx_o <= crc_mismatch || (transmitter_o && !loopback_i);
          StDominantFlag: tx_o <= 1'b0;
          default: tx_o <= 1'b1;
        endcase
      end
    end
  end

  // ---- Status and events ----

  assign idle_o        = in_idle && !synced_i;
  assign integrating_o = state_q == StIntegrate;
  assign recovering_o  = state_q == StRecover;
  assign bus_off_o     = state_q == StBusOff || recovering_o;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {error_o, fast_error_o, lost_o, exception_o, went_off_o, recovered_o} <= '0;
      {idle_edge_o, received_o, sent_o, failed_o} <= '0;
    end else begin
      {error_o, fast_error_o, lost_o, exception_o, went_off_o, recovered_o} <= '0;
      {received_o, sent_o, failed_o} <= '0;
      idle_edge_o <= sync_i && in_idle;
      if (sample_i) begin
        if (fast_error) fast_error_o <= {bit_error, stuff_error, form_error, crc_error};
        else error_o <= {ack_error, bit_error, stuff_error, form_error, crc_error};
        lost_o      <= loses;
        exception_o <= excepts;
        went_off_o  <= goes_off;
        recovered_o <= recovers;
        received_o  <= state_q == StEof && count_q == 5'd1 && bit_o &&
            (!transmitter_o || loopback_i);
        sent_o      <= succeeds;
        failed_o    <= sending_o && (error || loses);
      end
    end
  end

endmodule

`default_nettype wire
