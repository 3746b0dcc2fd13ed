// Has one of each thing that is easily lost on the way through Yosys.
`include "step.svh"

package awkward_pkg;
  typedef struct packed {
    logic [1:0] index;
    logic       write;
  } request_t;
endpackage

module awkward #(
  parameter Offset = 1,
  parameter Mode   = "add"
) (
  input  logic                  clk,
  input  awkward_pkg::request_t request,
  input  logic signed [7:0]     mutant,
  input  logic                  open,
  output logic signed [9:0]     sum,
  output logic [7:0]            word,
  output logic [3:0]            count,
  output logic                  held,
  output logic                  odd,
  inout  wire                   pad
);
  logic [7:0] table_q[4];
  logic [3:0] count_q = 4'd9;
  initial $readmemh("table.hex", table_q);

  assign sum   = Mode == "sub" && Offset < 0 ? mutant - 10'(Offset) : 10'sd0;
  assign word  = table_q[request.index];
  assign count = count_q;
  assign pad   = open ? 1'bz : count_q[0];
  parity #(.WIDTH(8)) u_parity (.data(mutant), .odd(odd));

  always_latch if (open) held = pad;

  always_ff @(posedge clk) begin
    count_q <= `NEXT(count_q);
    if (request.write) table_q[request.index] <= mutant;
    if (count_q == 4'd0 && !open) $display("wrapped");
  end

  a_counts: assert property (@(posedge clk) request.write |=> count_q != $past(count_q))
  else $error("the counter stands still");
  `COVER(c_write, request.write)
endmodule
