// The indices and the fill level of a FIFO whose slots lie in the message RAM.
`default_nettype none

module canfd_ring #(
  parameter integer Depth = 64,  // 32 or 64
  parameter integer PortW = 6    // the bits of a slot number at the ports
) (
  input  wire logic             clk_i,
  input  wire logic             clear_i,
  input  wire logic             push_i,  // never while full
  input  wire logic             pop_i,   // does nothing while empty
  output logic      [PortW-1:0] write_slot_o,
  output logic      [PortW-1:0] read_slot_o,
  output logic      [  PortW:0] level_o,
  output logic                  full_o
);

  localparam integer SlotW = $clog2(Depth);
  localparam integer LevelW = PortW + 1;

  // One bit more than a slot number tells full from empty.
  logic [SlotW:0] pushed_q, popped_q, level;

  assign level        = pushed_q - popped_q;
  assign level_o      = LevelW'(level);
  assign full_o       = level[SlotW];
  assign write_slot_o = PortW'(pushed_q[SlotW-1:0]);
  assign read_slot_o  = PortW'(popped_q[SlotW-1:0]);

  always_ff @(posedge clk_i) begin
    if (clear_i) begin
      pushed_q <= '0;
      popped_q <= '0;
    end else begin
      if (push_i) pushed_q <= pushed_q + 1'b1;
      if (pop_i && level != '0) popped_q <= popped_q + 1'b1;
    end
  end

`ifdef CANFD_ASSERTIONS
  // verilator coverage_off
  logic [6:0] f_held_q;  // entries that went in and have not come out
  logic [5:0] f_oldest_q;
  logic       f_look_q = 1'b0;

  always @(posedge clk_i) begin
    if (clear_i) begin
      f_held_q   <= '0;
      f_oldest_q <= '0;
    end else begin
      if (pop_i && f_held_q != '0) begin
        f_held_q   <= f_held_q - 7'(!push_i);
        f_oldest_q <= f_oldest_q == 6'(Depth - 1) ? '0 : f_oldest_q + 1'b1;
      end else if (push_i) begin
        f_held_q <= f_held_q + 1'b1;
      end
      if (push_i) no_push_while_full: assert (!full_o);
    end

`ifdef FORMAL
    f_look_q <= 1'b1;
`else
    f_look_q <= clear_i || push_i || pop_i;  // spares a simulation the idle cycles
`endif
    if (f_look_q) begin
      level_within_depth: assert (7'(level_o) <= 7'(Depth));
      level_counts_entries: assert (7'(level_o) == f_held_q);
      full_at_depth: assert (full_o == (f_held_q == 7'(Depth)));
      reads_oldest: assert (6'(read_slot_o) == f_oldest_q);
      writes_after_newest: assert (7'(write_slot_o) == (7'(f_oldest_q) + f_held_q) % 7'(Depth));
    end
  end
  // verilator coverage_on
`endif

endmodule

`default_nettype wire
