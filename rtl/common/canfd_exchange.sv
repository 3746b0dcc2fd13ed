// Swaps one message each way between the host and CAN domains, over and over.
//
// A toggle goes round like a token, in at most three cycles of each clock. The side that holds it
// takes the other's message and posts its own in the same cycle, so a reply always tells the state
// in which the engine received the message before it. Levels arrive as a whole. Events are pulses,
// collected until the next swap, and arrive together with the levels of their time.
`default_nettype none

module canfd_exchange #(
  parameter integer CommandLevelW = 1,
  parameter integer CommandIndexW = 1,
  parameter integer StatusLevelW  = 1,
  parameter integer StatusEventW  = 1
) (
  input  wire logic                     host_clk_i,
  input  wire logic                     host_enable_i,  // low while can_rst_ni is being asserted
  input  wire logic [CommandLevelW-1:0] host_levels_i,
  input  wire logic [CommandIndexW-1:0] host_index_i,
  input  wire logic                     host_event_i,
  output logic                          host_swap_o,    // this cycle posts and takes a message
  output logic      [ StatusLevelW-1:0] host_levels_o,
  output logic      [ StatusEventW-1:0] host_events_o,

  input  wire logic                     can_clk_i,
  input  wire logic                     can_rst_ni,
  input  wire logic [ StatusLevelW-1:0] can_levels_i,
  input  wire logic [ StatusEventW-1:0] can_events_i,
  output logic      [CommandLevelW-1:0] can_levels_o,
  output logic      [CommandIndexW-1:0] can_index_o,    // a level that no reset changes
  output logic                          can_event_o
);

  // Only cdc_*_src_q registers are read by the other domain, and only by cdc_*_dst_q registers.
  logic cdc_request_src_q, cdc_reply_src_q;
  (* ASYNC_REG = "TRUE" *) logic [1:0] cdc_request_dst_q;
  (* ASYNC_REG = "TRUE" *) logic [1:0] cdc_reply_dst_q;
  logic [CommandLevelW-1:0] cdc_command_levels_src_q, cdc_command_levels_dst_q;
  logic [CommandIndexW-1:0] cdc_command_index_src_q, cdc_command_index_dst_q;
  logic cdc_command_event_src_q, cdc_command_event_dst_q;
  logic [StatusLevelW-1:0] cdc_status_levels_src_q, cdc_status_levels_dst_q;
  logic [StatusEventW-1:0] cdc_status_events_src_q, cdc_status_events_dst_q;

  logic                    host_collected_q;
  logic [StatusEventW-1:0] can_collected_q;
  logic                    can_swap;

  assign host_swap_o = cdc_reply_dst_q[1] == cdc_request_src_q;
  assign can_swap    = cdc_request_dst_q[1] != cdc_reply_src_q;

  // While disabled the host side rests with the token in hand, so host_swap_o stays high.
  always_ff @(posedge host_clk_i) begin
    if (!host_enable_i) begin
      cdc_reply_dst_q         <= '0;
      cdc_request_src_q       <= 1'b0;
      cdc_status_levels_dst_q <= '0;
      cdc_status_events_dst_q <= '0;
      host_collected_q        <= 1'b0;
    end else begin
      cdc_reply_dst_q <= {cdc_reply_dst_q[0], cdc_reply_src_q};
      if (host_swap_o) begin
        cdc_request_src_q        <= !cdc_request_src_q;
        cdc_command_levels_src_q <= host_levels_i;
        cdc_command_index_src_q  <= host_index_i;
        cdc_command_event_src_q  <= host_collected_q || host_event_i;
        cdc_status_levels_dst_q  <= cdc_status_levels_src_q;
        cdc_status_events_dst_q  <= cdc_status_events_src_q;
        host_collected_q         <= 1'b0;
      end else begin
        cdc_status_events_dst_q <= '0;
        host_collected_q        <= host_collected_q || host_event_i;
      end
    end
  end

  always_ff @(posedge can_clk_i or negedge can_rst_ni) begin
    if (!can_rst_ni) begin
      cdc_request_dst_q        <= '0;
      cdc_reply_src_q          <= 1'b0;
      cdc_command_levels_dst_q <= '0;
      cdc_command_event_dst_q  <= 1'b0;
      cdc_status_levels_src_q  <= '0;
      cdc_status_events_src_q  <= '0;
      can_collected_q          <= '0;
    end else begin
      cdc_request_dst_q <= {cdc_request_dst_q[0], cdc_request_src_q};
      if (can_swap) begin
        cdc_reply_src_q          <= !cdc_reply_src_q;
        cdc_status_levels_src_q  <= can_levels_i;
        cdc_status_events_src_q  <= can_collected_q | can_events_i;
        cdc_command_levels_dst_q <= cdc_command_levels_src_q;
        cdc_command_event_dst_q  <= cdc_command_event_src_q;
        can_collected_q          <= '0;
      end else begin
        cdc_command_event_dst_q <= 1'b0;
        can_collected_q         <= can_collected_q | can_events_i;
      end
    end
  end

  // It addresses a block RAM, which an asynchronous change could corrupt.
  always_ff @(posedge can_clk_i) if (can_swap) cdc_command_index_dst_q <= cdc_command_index_src_q;

  // A message taken at the very edge that disables the core is dropped, like those behind it.
  assign host_events_o = host_enable_i ? cdc_status_events_dst_q : '0;
  assign host_levels_o = cdc_status_levels_dst_q;
  assign can_levels_o  = cdc_command_levels_dst_q;
  assign can_index_o   = cdc_command_index_dst_q;
  assign can_event_o   = cdc_command_event_dst_q;

`ifdef CANFD_ASSERTIONS
  // verilator coverage_off
  // Each side numbers its messages modulo 4, and notes what they should say. These registers read
  // each other across the domains, as only an observer may.
  logic [1:0] f_commands_q, f_replies_q;
  logic [1:0] f_host_waited_q, f_can_waited_q;  // edges since the other side posted

  // What should have been posted, and what delivered
  logic [CommandLevelW-1:0] f_command_levels_q, f_can_levels_q;
  logic [CommandIndexW-1:0] f_command_index_q, f_can_index_q;
  logic f_command_event_q, f_can_event_q, f_can_has_index_q;
  logic [StatusLevelW-1:0] f_status_levels_q, f_host_levels_q;
  logic [StatusEventW-1:0] f_status_events_q, f_host_events_q;

  // The events since the last post
  logic f_host_raised_q;
  logic [StatusEventW-1:0] f_can_raised_q;

  // verilator lint_off SYNCASYNCNET
  always @(posedge host_clk_i) begin
    if (!host_enable_i) begin
      {f_commands_q, f_host_raised_q} <= '0;
      f_host_waited_q <= 2'd2;
      f_host_levels_q <= '0;
      f_host_events_q <= '0;
    end else begin
      // A hard reset clears the CAN side at once, and disables this one at its next edge.
      if (can_rst_ni) begin
        host_swaps_at_third_edge: assert (host_swap_o == (f_host_waited_q == 2'd2));
        status_arrives_whole:
          assert (host_levels_o == f_host_levels_q && host_events_o == f_host_events_q);
        if (host_swap_o) one_reply_per_command: assert (f_replies_q == f_commands_q);
        if (f_replies_q == f_commands_q) status_is_stable:
          assert (cdc_status_levels_src_q == f_status_levels_q &&
                  cdc_status_events_src_q == f_status_events_q);
      end

      if (host_swap_o) begin
        f_commands_q       <= f_commands_q + 1'b1;
        f_host_waited_q    <= '0;
        f_command_levels_q <= host_levels_i;
        f_command_index_q  <= host_index_i;
        f_command_event_q  <= f_host_raised_q || host_event_i;
        f_host_raised_q    <= 1'b0;
        f_host_levels_q    <= f_status_levels_q;
        f_host_events_q    <= f_status_events_q;
      end else begin
        if (f_replies_q == f_commands_q) f_host_waited_q <= f_host_waited_q + 1'b1;
        if (host_event_i) f_host_raised_q <= 1'b1;
        f_host_events_q <= '0;
      end
    end
  end

  always @(posedge can_clk_i) begin
    if (can_rst_ni) begin
      can_swaps_at_third_edge: assert (can_swap == (f_can_waited_q == 2'd2));
      command_arrives_whole:
        assert (can_levels_o == f_can_levels_q && can_event_o == f_can_event_q);
      if (f_can_has_index_q) index_arrives: assert (can_index_o == f_can_index_q);
      if (can_swap) one_command_per_reply: assert (f_commands_q == f_replies_q + 1'b1);
      if (f_replies_q != f_commands_q) command_is_stable:
        assert (cdc_command_levels_src_q == f_command_levels_q &&
                cdc_command_index_src_q == f_command_index_q &&
                cdc_command_event_src_q == f_command_event_q);
    end
  end
  // verilator lint_on SYNCASYNCNET

  always_ff @(posedge can_clk_i or negedge can_rst_ni) begin
    if (!can_rst_ni) begin
      {f_replies_q, f_can_waited_q, f_can_levels_q, f_can_event_q} <= '0;
      {f_can_index_q, f_can_has_index_q} <= '0;
      f_can_raised_q    <= '0;
      f_status_levels_q <= '0;
      f_status_events_q <= '0;
    end else if (can_swap) begin
      f_replies_q       <= f_replies_q + 1'b1;
      f_can_waited_q    <= '0;
      f_status_levels_q <= can_levels_i;
      f_status_events_q <= f_can_raised_q | can_events_i;
      f_can_raised_q    <= '0;
      f_can_levels_q    <= f_command_levels_q;
      f_can_event_q     <= f_command_event_q;
      f_can_index_q     <= f_command_index_q;
      f_can_has_index_q <= 1'b1;
    end else begin
      if (f_replies_q != f_commands_q) f_can_waited_q <= f_can_waited_q + 1'b1;
      f_can_raised_q <= f_can_raised_q | can_events_i;
      f_can_event_q  <= 1'b0;
    end
  end

`ifdef FORMAL
  // For formal/exchange_proof.sv, which then needs no widths.
  wire f_events_collect =
      {host_collected_q, can_collected_q} == {f_host_raised_q, f_can_raised_q};
  wire f_status_delivered =
      {host_levels_o, host_events_o} == {f_host_levels_q, f_host_events_q};
  wire f_command_posted =
      {cdc_command_levels_src_q, cdc_command_index_src_q, cdc_command_event_src_q} ==
      {f_command_levels_q, f_command_index_q, f_command_event_q};
  wire f_host_hears_both = host_events_o != '0 && host_levels_o != '0;
  wire f_event_waits = can_collected_q != '0;
`endif
  // verilator coverage_on
`endif

endmodule

`default_nettype wire
