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

endmodule

`default_nettype wire
