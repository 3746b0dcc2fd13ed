// One port and one internal signal of each kind.
typedef logic signed [11:0] sample_t;
typedef enum logic [1:0] {Idle, Busy, Done} state_t;
typedef struct packed {logic flag; logic [2:0] code;} tag_t;

interface kinds_if;
  logic [3:0] beats;
endinterface

module kinds_counter #(parameter int Step = 1) (
  input  wire logic clk, enable,
  input  wire logic [1:0] address,
  output logic [7:0] total,
  output logic [15:0] word
);
  logic signed [7:0] count = 0;
  logic [99:0] wide = 0, unused;
  logic [15:0] rom[4:7];
  logic [69:0] table2d[2][3];
  state_t state = Idle;
  wire [7:0] doubled = 2 * count;
  string image;

  initial if ($value$plusargs("image=%s", image)) $readmemh(image, rom);
  assign total = doubled + 8'(state) + wide[99:92] + table2d[1][2][69:62];
  assign word  = rom[4+address];

  always_ff @(posedge clk) if (enable) count <= count + 8'(Step);
  always_ff @(posedge clk) if (enable && count == 100) {state, wide} <= {Done, wide + 1'b1};
endmodule

module kinds (
  input  wire logic clk, enable, drives,
  input  wire logic [1:0] address,
  input  wire logic signed [7:0] a,
  input  wire sample_t b,
  input  wire logic signed [69:0] big_i,
  output int product,
  output logic signed [70:0] big_o,
  input  wire tag_t tag,
  input  wire logic [7:0] lanes_i[4],
  input  wire logic [39:0] grid_i[3:2][2],
  output logic [7:0] lanes_o[1:4],
  output logic [39:0] corner,
  input  real volts_i,
  output real volts_o,
  input  wire logic \odd.name , \switch ,
  output logic both,
  inout  wire [3:0] bus,
  inout  wire sda,
  output logic [4:0] seen,
  output logic [7:0] total, other_total,
  output logic [15:0] word,
  output logic verbose,
  output int limit
);
  assign product = a * b;
  assign big_o   = -71'(big_i);
  assign corner  = grid_i[3][0];
  assign volts_o = volts_i * 2;
  assign both    = \odd.name & \switch & tag.flag;
  assign bus     = drives ? 4'h5 : 'z;
  assign sda     = drives ? 1'b0 : 1'bz;
  assign seen    = {sda, bus};
  always_ff @(posedge clk) for (int i = 0; i < 4; i++) lanes_o[i+1] <= lanes_i[i];

  initial begin
    verbose = $test$plusargs("verbose") != 0;
    if (!$value$plusargs("limit=%d", limit)) limit = -1;
  end

  kinds_if link ();
  always_ff @(posedge clk) link.beats <= link.beats + 1'b1;

  kinds_counter u (.clk, .enable, .address, .total, .word);
  for (genvar i = 0; i < 1; i++) begin : g
    kinds_counter #(.Step(3)) u (.clk, .enable, .address, .total(other_total), .word());
  end
endmodule
