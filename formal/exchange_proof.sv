// The clock crossing inside the core, with its real resets. Both clocks and the reset pin may
// change at any step, or never. The claims are in canfd_exchange.
//
// A clock that stands still defeats induction over steps, so the lemmas tell all states apart.
`default_nettype none

module exchange_proof (
  input wire logic s_axi_aclk, s_axi_aresetn, can_clk
);

  canfd dut (.s_axi_aclk, .s_axi_aresetn, .can_clk);

  // ---- The resets ----

  (* probe = "dut" *) wire write_next;
  (* probe = "dut.u_core" *) wire enable, run, clear, can_rst_n, reg_write;
  (* probe = "dut.u_core.u_can_reset" *) wire [1:0] cdc_reset_q;

  always_comb begin
    lemma_writes_are_apart: assert (!(reg_write && (clear || write_next)));
    lemma_run_is_enable: assert (clear ? !run : run == enable);
    lemma_reset_ends_for_good: assert (cdc_reset_q != 2'b10);
  end

  // ---- The token ----

  (* probe = "dut.u_core.u_exchange" *) wire cdc_request_src_q, cdc_reply_src_q;
  (* probe = "dut.u_core.u_exchange" *) wire [1:0] cdc_request_dst_q, cdc_reply_dst_q;
  (* probe = "dut.u_core.u_exchange" *) wire [1:0] f_commands_q, f_replies_q;
  (* probe = "dut.u_core.u_exchange" *) wire [1:0] f_host_waited_q, f_can_waited_q;

  wire outbound = f_commands_q != f_replies_q;

  // A synchroniser that has had `edges` edges since its input became `level`.
  function automatic logic [1:0] stages(input logic level, input logic [1:0] edges);
    stages = {edges >= 2 ? level : !level, edges >= 1 ? level : !level};
  endfunction

  always_comb begin
    if (run) begin
      lemma_toggles_count: assert ({cdc_request_src_q, cdc_reply_src_q} ==
                                   {f_commands_q[0], f_replies_q[0]});
      if (outbound) begin
        lemma_token_outbound: assert (f_commands_q == f_replies_q + 1'b1 &&
            f_host_waited_q == 0 && cdc_reply_dst_q == stages(cdc_reply_src_q, 2) &&
            f_can_waited_q <= 2 && cdc_request_dst_q == stages(cdc_request_src_q, f_can_waited_q));
      end else begin
        lemma_token_inbound: assert (
            f_can_waited_q == 0 && cdc_request_dst_q == stages(cdc_request_src_q, 2) &&
            f_host_waited_q <= 2 && cdc_reply_dst_q == stages(cdc_reply_src_q, f_host_waited_q));
      end
    end
  end

  // ---- The messages ----

  (* probe = "dut.u_core.u_exchange" *) wire f_events_collect, f_status_delivered, f_command_posted;
  (* probe = "dut.u_core.u_exchange" *) wire can_event_o, f_host_hears_both, f_event_waits;

  // The claims of canfd_exchange say the rest, but not while the CAN side leaves its reset.
  always_comb begin
    if (run) begin
      lemma_events_collect: assert (f_events_collect);
      lemma_status_is_delivered: assert (f_status_delivered);
      if (outbound) lemma_command_is_posted: assert (f_command_posted);
    end
  end

  // ---- Covers ----

  logic ran_q = 1'b0, stopped_q = 1'b0;

  always @(posedge s_axi_aclk) begin
    if (run && f_replies_q != 0) ran_q <= 1'b1;
    if (ran_q && !run) stopped_q <= 1'b1;
  end

  always_comb begin
    an_event_reaches_the_can_side: cover (can_event_o);
    events_and_levels_reach_the_host: cover (can_rst_n && f_host_hears_both);
    an_event_waits_for_its_swap: cover (f_event_waits);
    a_second_round_trip: cover (f_replies_q == 2);
    a_hard_reset_in_flight: cover (ran_q && enable && !run);
    a_restart: cover (stopped_q && f_replies_q == 1);
  end

endmodule
