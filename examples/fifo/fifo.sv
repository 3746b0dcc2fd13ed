// A queue with a valid/ready handshake on each side.
module fifo #(
  parameter int WIDTH = 8,
  parameter int DEPTH = 8  // a power of two
) (
  input  logic                   clk,
  input  logic                   rst,
  input  logic                   in_valid,
  output logic                   in_ready,
  input  logic [WIDTH-1:0]       in_data,
  output logic                   out_valid,
  input  logic                   out_ready,
  output logic [WIDTH-1:0]       out_data,
  output logic [$clog2(DEPTH):0] level
);

  localparam int IndexW = $clog2(DEPTH);

  logic [WIDTH-1:0] mem[DEPTH];
  // The extra bit tells full from empty.
  logic [IndexW:0] head, tail;

  assign level     = tail - head;
  assign in_ready  = !level[IndexW];
  assign out_valid = level != '0;
  assign out_data  = mem[head[IndexW-1:0]];

  always_ff @(posedge clk) begin
    if (in_valid && in_ready) begin
      mem[tail[IndexW-1:0]] <= in_data;
      tail <= tail + 1'b1;
    end
    if (out_valid && out_ready) head <= head + 1'b1;
    if (rst) begin
      head <= '0;
      tail <= '0;
    end
  end

  c_write_is_held_back: cover property (@(posedge clk) !rst && in_valid && !in_ready);
  c_read_finds_nothing: cover property (@(posedge clk) !rst && out_ready && !out_valid);

endmodule
