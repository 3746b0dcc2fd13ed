// A little of everything that the runtime has to get right.
`default_nettype none

module probe (
  input  wire logic          clk, clk2, rst_n,
  input  wire logic [7:0]    d,
  input  wire logic [31:0]   word_i,
  input  wire logic [39:0]   long_i,
  input  wire logic [4999:0] huge_i,
  input  wire logic [2:0]    trouble,
  output logic [7:0]         q, q2, inverse, count, half_count, quarter_count,
  output logic               half, quarter,
  output logic [31:0]        word_o, unreset, drawn,
  output logic [39:0]        long_o,
  output logic [4999:0]      huge_o,
  output logic               ring
);

  logic [31:0] unused_before, ram[4], unused_after;  // only a build with waves keeps the unused

  assign inverse = ~d;
  assign word_o  = word_i;
  assign long_o  = long_i;
  assign unreset = ram[d[1:0]];
  assign ring    = trouble == 6 && !ring;

  always_ff @(posedge clk) q <= d;
  always_ff @(posedge clk) huge_o <= {huge_i[0], huge_i[4999:1]};
  always_ff @(posedge clk2) q2 <= q;

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) {count, half} <= '0;
    else {count, half} <= {count + 8'd1, !half};
  end

  always_ff @(posedge half or negedge rst_n) begin
    if (!rst_n) {half_count, quarter} <= '0;
    else {half_count, quarter} <= {half_count + 8'd1, !quarter};
  end

  always_ff @(posedge quarter or negedge rst_n) begin
    if (!rst_n) quarter_count <= '0;
    else quarter_count <= quarter_count + 8'd1;
  end

  always @(posedge clk) begin
    if (trouble == 1) $error("d is %0d", d);
    if (trouble == 2) $fatal(1, "beyond repair");
    if (trouble == 3) $stop;
    assert (trouble != 4);
    if (trouble == 5) $finish;
    if (trouble == 7) {drawn, ram[0]} <= {$urandom, word_i};
  end

endmodule

`default_nettype wire
