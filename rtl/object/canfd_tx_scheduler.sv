// Chooses the buffer to offer to the engine, in rounds.
//
// A round works on a snapshot of TRR and TCR, so the bits of one write count together and no write
// restarts it. It leaves out cancelled buffers and the held one; while a frame is on the bus, the
// runner-up is therefore on offer. The new offer replaces the old in one step, and the engine's
// reply tells whether it took the old one first. Only then are the cancels safe to report.
`default_nettype none

module canfd_tx_scheduler #(
  parameter integer Buffers = 32,
  parameter integer IndexW  = 5
) (
  input  wire logic               clk_i,
  input  wire logic               clear_i,
  input  wire logic               changed_i,     // one of the inputs below changes at this edge
  input  wire logic [Buffers-1:0] requests_i,
  input  wire logic [Buffers-1:0] cancels_i,
  input  wire logic [Buffers-1:0] done_i,
  input  wire logic               held_i,
  input  wire logic [ IndexW-1:0] held_index_i,
  input  wire logic               held_stale_i,  // the engine may have locked another buffer since
  input  wire logic               swap_i,
  output logic      [ IndexW-1:0] scan_index_o,
  input  wire logic [       31:0] scan_id_i,     // its ID word, a cycle later
  output logic                    offer_o,
  output logic      [ IndexW-1:0] offer_index_o,
  output logic      [Buffers-1:0] withdrawn_o    // the engine can no longer take these
);

  localparam logic [2:0]
      StIdle = 3'd0, StScan = 3'd1, StPost = 3'd2, StAwaitReply = 3'd3, StSettle = 3'd4,
      StWithdraw = 3'd5;

  // Step n reads buffer n. One more step goes back to the held buffer, in case its attempt has
  // failed meanwhile: waiting for the next round could miss the retry. The steps after it drain
  // the pipeline.
  localparam logic [IndexW:0] LastStep = (IndexW + 1)'(Buffers + 3);
  localparam logic [31:0] BaseFrameBits = 32'hFFFF_FFFF << canfd_regs_pkg::IdWordIdeBit;

  logic [        2:0] state_q;
  logic               wanted_q;
  logic [   IndexW:0] step_q;
  logic [Buffers-1:0] competing_q, cancelled_q;
  logic               start, withdraws, extended;

  // The pipeline: the RAM reads, the key is made, the key is compared. The index breaks ties.
  logic read_valid_q, key_valid_q, best_valid_q;
  logic [IndexW-1:0] read_index_q;
  logic [IndexW+31:0] key_q, best_q;

  assign start        = state_q == StIdle && wanted_q;
  assign withdraws    = state_q == StWithdraw && !held_stale_i;
  assign extended     = scan_id_i[canfd_regs_pkg::IdWordIdeBit];
  assign scan_index_o = step_q[IndexW] ? held_index_i : step_q[IndexW-1:0];
  assign withdrawn_o  = withdraws ? cancelled_q : '0;

  always_ff @(posedge clk_i) begin
    if (clear_i) begin
      state_q  <= StIdle;
      wanted_q <= 1'b0;
      offer_o  <= 1'b0;
    end else begin
      wanted_q <= changed_i || (wanted_q && !start);
      case (state_q)
        StIdle: if (wanted_q) state_q <= StScan;
        StScan: begin
          if (step_q == LastStep) begin
            state_q       <= StPost;
            offer_o       <= best_valid_q;
            offer_index_o <= best_q[IndexW-1:0];
          end
        end
        StPost: if (swap_i) state_q <= StAwaitReply;
        StAwaitReply: if (swap_i) state_q <= StSettle;
        StSettle: state_q <= StWithdraw;  // the reply is on its way to held_i
        default: if (withdraws) state_q <= StIdle;
      endcase
    end
  end

  always_ff @(posedge clk_i) begin
    // A finished request leaves the snapshot, for the host may use its buffer again at once.
    competing_q <= (start ? requests_i & ~cancels_i : competing_q) & ~done_i;
    cancelled_q <= (start ? cancels_i : cancelled_q) & ~done_i;

    if (state_q != StScan) begin
      step_q       <= '0;
      read_valid_q <= 1'b0;
      key_valid_q  <= 1'b0;
      best_valid_q <= 1'b0;
    end else begin
      step_q       <= step_q + 1'b1;
      read_valid_q <= competing_q[scan_index_o] && !(held_i && scan_index_o == held_index_i);
      read_index_q <= scan_index_o;
      key_valid_q  <= read_valid_q;
      key_q        <= {extended ? scan_id_i : scan_id_i & BaseFrameBits, read_index_q};
      if (key_valid_q && (!best_valid_q || key_q < best_q)) begin
        best_valid_q <= 1'b1;
        best_q       <= key_q;
      end
    end
  end

endmodule

`default_nettype wire
