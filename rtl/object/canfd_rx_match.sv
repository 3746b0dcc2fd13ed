// Tries the filters or mailboxes on a frame's ID word, from index 0 up, in two cycles each.
//
// It stops at the first match that is open. A match that is not, a Full mailbox, is remembered
// until a later one replaces it.
`default_nettype none

module canfd_rx_match #(
  parameter integer Candidates = 32
) (
  input  wire logic        clk_i,
  input  wire logic        enable_i,
  input  wire logic        start_i,
  input  wire logic [31:0] id_i,          // from two cycles after start_i
  output logic      [ 5:0] probe_o,       // the candidate that is being read
  output logic             probe_id_o,    // its mask first, then its ID
  input  wire logic        probe_used_i,  // it takes part in matching
  input  wire logic        probe_open_i,  // it can take a frame
  input  wire logic [31:0] word_i,        // the word read two cycles ago
  output logic             busy_o,
  output logic             found_o,
  output logic             open_o,
  output logic      [ 5:0] index_o
);

  localparam logic [5:0] Last = 6'(Candidates - 1);
  localparam logic [31:0] BaseIdBits = 32'hFFFF_FFFF << canfd_regs_pkg::IdWordSrrBit;

  logic [31:0] id_q, mask_q;
  logic [ 5:0] tried_q;  // the candidate whose words are arriving
  logic tried_used_q, tried_open_q, is_match;

  assign is_match = tried_used_q && ((id_q ^ word_i) & mask_q) == '0;

  always_ff @(posedge clk_i) begin
    if (!enable_i) busy_o <= 1'b0;
    else if (start_i) busy_o <= 1'b1;
    else if (probe_id_o && (tried_q == Last || (is_match && tried_open_q))) busy_o <= 1'b0;

    if (start_i) begin
      {probe_o, probe_id_o} <= '0;
      tried_q               <= '0;
      tried_used_q          <= 1'b0;
      found_o               <= 1'b0;
    end else if (busy_o) begin
      {probe_o, probe_id_o} <= {probe_o, probe_id_o} + 1'b1;
      id_q                  <= id_i;
      mask_q                <= word_i[canfd_regs_pkg::IdWordIdeBit] ? word_i : word_i & BaseIdBits;
      if (probe_id_o) begin
        tried_q      <= probe_o;
        tried_used_q <= probe_used_i;
        tried_open_q <= probe_open_i;
        if (is_match) begin
          found_o <= 1'b1;
          open_o  <= tried_open_q;
          index_o <= tried_q;
        end
      end
    end
  end

endmodule

`default_nettype wire
