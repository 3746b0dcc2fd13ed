// Checks that both host interfaces share.
`default_nettype none

// Each transfer reaches the core with the address and data on the bus.
module core_access (
  input wire logic        write_done_i,  // the bus ends a write in this cycle
  input wire logic [14:0] write_addr_i,
  input wire logic [31:0] write_data_i,
  input wire logic [14:0] read_addr_i,

  input wire logic        core_reads_i,
  input wire logic        core_writes_i,
  input wire logic [12:0] core_addr_i,
  input wire logic [31:0] core_data_i
);

  always_comb begin
    if (core_writes_i) writes_at_a_handshake: assert (write_done_i);
    if (write_done_i) writes_to_the_address: assert (core_addr_i == write_addr_i[14:2]);
    if (write_done_i) writes_the_data: assert (core_data_i == write_data_i);
    if (core_reads_i) reads_from_the_address: assert (core_addr_i == read_addr_i[14:2]);

    a_write: cover (core_writes_i);
  end

endmodule

// A request waits at most `Cycles` cycles in a row in which the core does not hold the host off.
module bounded_wait #(
  parameter integer Cycles = 1
) (
  input wire logic clk_i,
  input wire logic waiting_i,
  input wire logic hold_i
);

  logic [3:0] waited_q = '0;
  logic       held_q = 1'b0;

  always @(posedge clk_i) begin
    waited_q <= waiting_i && !hold_i ? waited_q + 1'b1 : '0;
    held_q   <= waiting_i && hold_i;
  end

  always_comb begin
    taken_in_time: assert (waited_q <= Cycles);

    the_longest_wait: cover (waited_q == Cycles);
    a_wait_after_a_hold: cover (held_q && waiting_i && !hold_i);
  end

endmodule
