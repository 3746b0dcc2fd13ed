// Both RX FIFOs and the TX event FIFO, with all that fills them. The bounds are in canfd_ring.
`default_nettype none

module fifos_proof #(
  parameter integer Fifo0Depth = 64,
  parameter integer Fifo1Depth = 64
) (
  input wire logic        clk_i, clear_i, enable_i, host_busy_i, reg_write_i,
  input wire logic        id_staged_i, received_i,
  input wire logic [12:0] addr_i,
  input wire logic [31:0] wdata_i, stage_data_i,
  input wire logic [ 4:0] last_word_i
);

  // The inputs left open reach only the modules that the proof frees.
  canfd_buffers #(.Fifo0Depth(Fifo0Depth), .Fifo1Depth(Fifo1Depth)) dut (
    .clk_i, .clear_i, .enable_i, .host_busy_i, .reg_write_i, .id_staged_i, .received_i,
    .addr_i, .wdata_i, .stage_data_i, .last_word_i
  );

  (* probe = "dut" *) wire matching, room, stored, overflow, event_logged;
  (* probe = "dut.u_store" *) wire frame_pending_q;
  (* probe = "dut.u_store" *) wire [2:0] state_q;
  (* probe = "dut.g_fifos.u_fifos" *) wire to_fifo1_q;
  (* probe = "dut.g_fifos.u_fifos" *) wire [6:0] level0, level1;
  (* probe = "dut.g_fifos.u_fifos" *) wire [5:0] read_slot0;
  (* probe = "dut.g_fifos.u_fifos.u_ring0" *) wire pop_i;

  localparam logic [2:0] StCopy = 3'd1;

  logic powered_q = 1'b0, overflowed_q = 1'b0;

  wire copying = state_q == StCopy;
  wire storing = copying || frame_pending_q;
  wire overflows0 = overflow && !to_fifo1_q && level0 == Fifo0Depth;
  wire overflows1 = overflow && to_fifo1_q && level1 == Fifo1Depth;

  always @(posedge clk_i) begin
    powered_q    <= 1'b1;
    overflowed_q <= powered_q && !clear_i && (overflowed_q || overflows0);
  end

  always_comb begin
    if (!powered_q) powers_up_in_reset: assume (clear_i && !enable_i);
    if (received_i || storing) stored_before_the_next_id: assume (!id_staged_i);

    if (powered_q) begin
      if (storing) lemma_the_match_rests: assert (!matching);
      if (copying) lemma_a_copy_has_room: assert (room);

      fifo_0_overflows: cover (overflows0);
      fifo_1_overflows: cover (overflows1);
      a_frame_fits_after_an_overflow: cover (overflowed_q && stored && level0 == Fifo0Depth - 1);
      the_slots_wrap: cover (read_slot0 == Fifo0Depth - 1 && level0 == 2);
      a_release_while_empty: cover (pop_i && level0 == 0);
      an_event_is_logged: cover (event_logged);
    end
  end

endmodule
