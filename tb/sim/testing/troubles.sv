// All that leans on Verilator's runtime or on the form of its output. The tests find a line by the
// label in its comment.
module troubles_loop (input wire logic closed, output wire logic ring);  // ring
  assign ring = closed && !ring;
endmodule

module troubles_stage (input wire logic clk, input wire logic [15:0] d, output logic [15:0] q,
                       output bit [7:0] two_state);
  always_ff @(posedge clk) {q, two_state} <= {d, d[7:0]};
endmodule

module troubles (  // top
  input  wire logic clk, load, draw,
  input  wire logic [4:0] trouble,
  input  wire logic [1:0] address,
  output logic [7:0] count, doubled,
  output logic [31:0] unreset, drawn, ranged, staged,
  output logic [99:0] wide_unreset, word,
  output logic [7:0] narrow_word,
  output logic [15:0] zeros,
  output logic [1:0] rings,
  output logic echo
);
  logic [7:0] total = 0;
  always_ff @(posedge clk) total <= total + 1'b1;
  assign count   = total;
  assign doubled = 2 * total;

  always @(posedge clk) begin
    if (trouble == 1) $error("count is %0d", count);  // error
    if (trouble == 2) $fatal(1, "beyond repair");  // fatal
    if (trouble == 3) $stop;  // stop
    assert (trouble != 4);  // immediate
    if (trouble == 5) $finish;  // finish
  end
  assert property (@(posedge clk) trouble == 6 |=> trouble != 6) else $error("twice");  // concurrent

  troubles_loop u_loop (.closed(trouble == 7), .ring(rings[0]));
  wire logic other_ring;  // other ring
  assign other_ring = trouble == 8 && !other_ring;
  assign rings[1]   = other_ring;
  always @(echo, trouble) if (trouble == 9) echo <= !echo;

  always @(posedge clk) if (trouble == 10) #3 $fatal(1, "late");  // late fatal
  always @(posedge clk) if (trouble == 11) #3 $finish;  // late finish
  initial if ($test$plusargs("early")) $fatal(1, "early");  // early
  final if (trouble == 12) $error("last");  // final

  logic [31:0] ram[4];
  logic [99:0] wide;
  assign unreset      = ram[address];
  assign wide_unreset = wide;
  always @(posedge clk) if (draw) begin
    drawn        <= $urandom;
    ram[address] <= drawn;
    wide         <= {wide[67:0], drawn};
  end
  always @(negedge draw) ranged <= $urandom_range(20, 10);

  // In C++ such a register has the name of the port, of the wire or of neither.
  logic [15:0] between;
  troubles_stage u_first (.clk, .d(drawn[15:0]), .q(between), .two_state(zeros[7:0]));
  troubles_stage u_second (.clk, .d(between), .q(staged[15:0]), .two_state(zeros[15:8]));
  assign staged[31:16] = between;

  logic [99:0] rom[4];
  logic [7:0] bits[4];
  string path;
  assign word        = rom[address];
  assign narrow_word = bits[address];
  always @(posedge load) begin
    if ($value$plusargs("hex=%s", path)) $readmemh(path, rom);
    if ($value$plusargs("binary=%s", path)) $readmemb(path, bits, 2, 1);
  end
endmodule
