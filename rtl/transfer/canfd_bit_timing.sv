// Divides time into quanta and bits, and synchronises them to the bus.
//
// The strobes are high in the last cycle of a quantum, so what they cause holds from the first
// cycle of the next. Settings are register values: one less than the lengths they stand for.
`default_nettype none

module canfd_bit_timing (
  input  wire logic       clk_i,
  input  wire logic       rst_ni,
  input  wire logic [7:0] brp_i,
  input  wire logic [7:0] ts1_i,
  input  wire logic [6:0] ts2_i,
  input  wire logic [6:0] sjw_i,
  input  wire logic [7:0] data_brp_i,
  input  wire logic [4:0] data_ts1_i,
  input  wire logic [3:0] data_ts2_i,
  input  wire logic [3:0] data_sjw_i,

  input  wire logic rx_i,
  input  wire logic tx_i,
  input  wire logic last_bit_i,     // the latest sample
  input  wire logic hard_i,         // an edge would synchronise hard
  input  wire logic transmitter_i,
  input  wire logic fast_i,         // the data rate applies
  input  wire logic fast_next_i,    // it applies after this sample
  output logic      sample_o,
  output logic      bit_start_o,
  output logic      hard_start_o,   // bit_start_o while hard_i is set, by a shorter path
  output logic      phase2_o,
  output logic      sync_o,         // this quantum holds an edge that synchronises
  output logic      synced_o        // one has since the latest sample
);

  localparam logic [1:0] StSync = 2'b00, StPhase1 = 2'b01, StPhase2 = 2'b10;

  logic [7:0] cycle_q;       // counts the cycles of a quantum from 1
  logic       cycle_last_q;
  logic [1:0] state_q;
  logic [7:0] left_q;        // quanta of this phase after the current one
  logic       left_none_q;
  logic [6:0] jump_q;        // what a late edge here would add to Phase1, minus 1
  logic [6:0] sjw_q;         // of the rate in force; before the first sample, edges are hard
  logic       level_q;       // of the quantum before

  logic [7:0] brp, ts1, rest;
  logic [6:0] ts2;
  logic quantum_end, phase1, phase2, edge_counts, becomes_sync, phase2_over;

  assign brp = fast_i ? data_brp_i : brp_i;
  assign ts1 = fast_i ? 8'(data_ts1_i) : ts1_i;
  assign ts2 = fast_next_i ? 7'(data_ts2_i) : ts2_i;

  assign quantum_end = cycle_last_q || (fast_i ? data_brp_i == '0 : brp_i == '0);
  assign phase1 = state_q[0];
  assign phase2 = state_q[1];

  // A node that sends a dominant bit hears its own late edge; a transmitter in the data phase may
  // hear it at any time.
  assign edge_counts = level_q && !rx_i && last_bit_i && !synced_o && (tx_i || phase2) &&
      !(transmitter_i && fast_i);

  // The quanta of Phase2 that remain after this one if an early edge takes the jump width off.
  assign rest = left_q + {1'b1, ~sjw_q};

  assign becomes_sync = edge_counts && (hard_i || (phase2 && rest[7]));
  assign phase2_over  = left_none_q || (edge_counts && rest == '0);

  assign phase2_o     = phase2;
  assign sync_o       = quantum_end && edge_counts;
  assign sample_o     = quantum_end && phase1 && left_none_q && !edge_counts;
  assign bit_start_o  = quantum_end && phase2 && (becomes_sync || phase2_over);
  assign hard_start_o = quantum_end && phase2 && (edge_counts || left_none_q);

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      cycle_q      <= 8'd1;
      cycle_last_q <= 1'b0;
      state_q      <= StSync;
      level_q      <= 1'b1;
      synced_o     <= 1'b0;
    end else if (!quantum_end) begin
      cycle_q      <= cycle_q + 1'b1;
      cycle_last_q <= cycle_q == brp;
    end else begin
      cycle_q      <= 8'd1;
      cycle_last_q <= 1'b0;
      level_q      <= rx_i;
      synced_o     <= edge_counts || (synced_o && !sample_o);
      if (state_q == StSync || becomes_sync) state_q <= StPhase1;
      else if (sample_o) state_q <= StPhase2;
      else if (bit_start_o) state_q <= StSync;
    end
  end

  always_ff @(posedge clk_i) begin
    if (quantum_end) begin
      if (!phase1 || becomes_sync) jump_q <= '0;
      else if (jump_q != sjw_q) jump_q <= jump_q + 1'b1;

      if (state_q == StSync || becomes_sync) begin
        left_q      <= ts1;
        left_none_q <= ts1 == '0;
      end else if (sample_o) begin
        sjw_q       <= fast_next_i ? 7'(data_sjw_i) : sjw_i;
        left_q      <= 8'(ts2);
        left_none_q <= fast_next_i ? data_ts2_i == '0 : ts2_i == '0;
      end else if (!edge_counts) begin
        left_q      <= left_q - 1'b1;
        left_none_q <= left_q == 8'd1;
      end else if (phase1) begin
        left_q      <= left_q + 8'(jump_q);
        left_none_q <= left_none_q && jump_q == '0;
      end else begin
        left_q      <= rest - 1'b1;
        left_none_q <= rest == 8'd1;
      end
    end
  end

endmodule

`default_nettype wire
