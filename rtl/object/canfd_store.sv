// Writes to the message RAM: copies a valid frame from the staging RAM, or logs a TX event.
//
// Host accesses wait meanwhile, so the host sees each of these whole or not at all, and a write of
// CEN = 0 or SRST never cuts one short. A frame goes before an event: in Loopback the received copy
// must show first.
`default_nettype none

module canfd_store #(
  parameter logic [12:0] RxBase = '0  // the first word of FIFO 0, or of the mailboxes
) (
  input  wire logic clk_i,
  input  wire logic enable_i,
  input  wire logic host_busy_i,
  output logic      hold_host_o,

  // A received frame
  input  wire logic        frame_i,       // one that matched has become valid
  input  wire logic        room_i,
  input  wire logic        to_fifo1_i,
  input  wire logic [ 5:0] slot_i,
  input  wire logic [ 4:0] filter_i,
  input  wire logic [ 4:0] last_word_i,
  output logic             stored_o,
  output logic             overflow_o,

  // A successful transmission
  input  wire logic       success_i,      // stays high until success_done_o
  input  wire logic [5:0] buffer_i,
  input  wire logic       single_shot_i,
  input  wire logic [4:0] event_slot_i,
  input  wire logic       events_full_i,
  output logic            success_done_o,
  output logic            event_logged_o,
  output logic            event_lost_o,

  // The RAMs
  output logic      [ 4:0] stage_addr_o,  // 0 while idle, for matching
  input  wire logic [31:0] stage_data_i,
  output logic             ram_owned_o,
  output logic             ram_write_o,
  output logic      [12:0] ram_addr_o,
  output logic      [31:0] ram_data_o,
  input  wire logic [31:0] ram_word_i     // the word read two cycles ago
);

  localparam logic [2:0]
      StIdle = 3'd0, StCopy = 3'd1, StReadDlc = 3'd4, StReadId = 3'd5, StWriteDlc = 3'd6,
      StWriteId = 3'd7;
  localparam logic [12:0] TxBase = 13'(canfd_regs_pkg::TxBufferBase >> 2);
  localparam logic [12:0] EventBase = 13'(canfd_regs_pkg::TxEventBase >> 2);
  localparam logic [12:0] Fifo1Base = 13'(canfd_regs_pkg::RxFifo1Base >> 2);
  localparam logic [4:0] DlcWord = 5'd1;

  logic [ 2:0] state_q;
  logic [ 4:0] word_q;         // of the element: the one on stage_data_i
  logic [12:0] addr_q;
  logic [ 1:0] event_type_q;
  logic        frame_pending_q, event_wanted_q;

  logic free, in_dlc, event_wanted;
  logic [31:0] frame_word, event_dlc;

  assign ram_owned_o = state_q != StIdle;
  assign hold_host_o = ram_owned_o || frame_pending_q || success_i;
  assign free        = !ram_owned_o && !host_busy_i;

  assign overflow_o     = free && frame_pending_q && !room_i;
  assign stored_o       = state_q == StCopy && word_q == last_word_i;
  assign success_done_o = state_q == StWriteId;
  assign event_logged_o = success_done_o && event_wanted_q && !events_full_i;
  assign event_lost_o   = success_done_o && event_wanted_q && events_full_i;

  // An element starts at an even address, so its DLC word differs in the lowest bit only.
  assign in_dlc       = state_q == StReadDlc || state_q == StWriteDlc;
  assign event_wanted = ram_word_i[canfd_regs_pkg::TxDlcWordEfcBit];
  assign stage_addr_o = ram_owned_o ? word_q + 1'b1 : '0;
  assign ram_addr_o   = addr_q | 13'(in_dlc);
  assign ram_write_o  = state_q == StCopy || event_logged_o ||
      (state_q == StWriteDlc && event_wanted && !events_full_i);

  // The engine stages its own frames too, which is where an event gets its timestamp.
  assign event_dlc = {ram_word_i[31:26], event_type_q, ram_word_i[23:16], stage_data_i[15:0]};
  assign frame_word = stage_data_i |
      (word_q == DlcWord ? 32'(filter_i) << canfd_regs_pkg::RxDlcWordFilterLsb : '0);
  assign ram_data_o = state_q == StCopy ? frame_word : in_dlc ? event_dlc : ram_word_i;

  always_ff @(posedge clk_i) begin
    if (!enable_i) begin
      state_q         <= StIdle;
      frame_pending_q <= 1'b0;
    end else begin
      frame_pending_q <= frame_i || (frame_pending_q && !free);
      case (state_q)
        StIdle: begin
          if (free && frame_pending_q) state_q <= room_i ? StCopy : StIdle;
          else if (free && success_i) state_q <= StReadDlc;
        end
        StCopy:     if (stored_o) state_q <= StIdle;
        StReadDlc:  state_q <= StReadId;
        StReadId:   state_q <= StWriteDlc;
        StWriteDlc: state_q <= StWriteId;
        default:    state_q <= StIdle;
      endcase
    end
  end

  always_ff @(posedge clk_i) begin
    case (state_q)
      StIdle: begin
        word_q <= '0;
        addr_q <= (!frame_pending_q ? TxBase : to_fifo1_i ? Fifo1Base : RxBase) +
            canfd_pkg::element_offset(frame_pending_q ? slot_i : buffer_i);
      end
      StCopy: begin
        word_q <= stage_addr_o;
        addr_q <= addr_q + 1'b1;
      end
      StReadId: begin
        addr_q       <= EventBase | 13'({event_slot_i, 1'b0});
        event_type_q <= single_shot_i ? canfd_regs_pkg::EventTypeDespiteCancelOrDar :
                                        canfd_regs_pkg::EventTypePlain;
      end
      default: event_wanted_q <= event_wanted;
    endcase
  end

endmodule

`default_nettype wire
