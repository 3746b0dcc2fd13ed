// Constructs for which Verilator keeps variables of its own. Each variable here has a start value,
// so no output may depend on the seed.
// verilator lint_off BLKANDNBLK
interface delayed_if (input logic go);
  wire late;
  assign #1 late = go;
endinterface

module temporaries (
  input  logic clk, go,
  output logic [7:0] chain = '0,
  output logic [99:0] wide = '0,
  output logic [7:0] stored, waited = '0,
  output logic [3:0] late
);
  // Vectors with a combinational bit beside their flip-flops.
  always_comb chain[0] = go;
  always_comb wide[0] = go;
  for (genvar i = 1; i < 8; i++) begin : stage
    always_ff @(posedge clk) if (go) {chain[i], wide[14*i]} <= {chain[i-1], wide[14*i-14]};
  end

  // Assignments that are not made at every edge, to a memory and from a process that waits.
  logic [7:0] memory[2] = '{0, 0};
  always_ff @(posedge clk) if (go) memory[chain[1]][3:0] <= 4'd5;
  assign stored = memory[0] + memory[1];
  always begin
    @(posedge clk);
    if (go) waited[3:0] <= 4'd9;
  end

  // Registers that `signals` makes forceable.
  logic [15:0] beats = '0;
  logic [99:0] total = '0;
  always_ff @(posedge clk) if (go) beats[7:0] <= beats[7:0] + 1'b1;
  always_ff @(posedge clk) if (go) total[7:0] <= total[7:0] + 8'd3;

  // Wires with delays, whose drivers may equal a random start.
  wire plain, inverse;
  assign #1 plain = go;
  assign #2 inverse = !go;
  delayed_if one (go), other (go);
  assign late = {plain, !inverse, one.late, other.late};
endmodule
