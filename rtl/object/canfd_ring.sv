// The indices and the fill level of a FIFO whose slots lie in the message RAM.
`default_nettype none

module canfd_ring #(
  parameter integer Depth = 64  // 32 or 64
) (
  input  wire logic       clk_i,
  input  wire logic       clear_i,
  input  wire logic       push_i,  // never while full
  input  wire logic       pop_i,   // does nothing while empty
  output logic      [5:0] write_slot_o,
  output logic      [5:0] read_slot_o,
  output logic      [6:0] level_o,
  output logic            full_o
);

  localparam integer SlotW = $clog2(Depth);

  // One bit more than a slot number tells full from empty.
  logic [SlotW:0] pushed_q, popped_q, level;

  assign level        = pushed_q - popped_q;
  assign level_o      = 7'(level);
  assign full_o       = level[SlotW];
  assign write_slot_o = 6'(pushed_q[SlotW-1:0]);
  assign read_slot_o  = 6'(popped_q[SlotW-1:0]);

  always_ff @(posedge clk_i) begin
    if (clear_i) begin
      pushed_q <= '0;
      popped_q <= '0;
    end else begin
      if (push_i) pushed_q <= pushed_q + 1'b1;
      if (pop_i && level != '0) popped_q <= popped_q + 1'b1;
    end
  end

endmodule

`default_nettype wire
