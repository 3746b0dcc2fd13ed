// A small design with one of each kind of thing that code coverage must tell apart.
typedef struct packed {
  logic       flag;
  logic [2:0] code;
} tagged_t;

interface link_if;
  logic wire_up;
endinterface

module lamp (input logic clk, input logic rst_n, input logic go, input logic jump);
  localparam logic [1:0] Red = 2'd2, Green = 2'd1, Amber = 2'd0;
  logic [1:0] state;

  always_ff @(posedge clk) begin
    if (!rst_n) state <= Red;
    else if (go) begin
      state <= state == Red ? Green : state == Green ? Amber : Red;
    end else if (jump) state <= state ^ 2'd2;
  end
endmodule

module traffic_light #(parameter integer Step = 1) (
  input  logic        clk,
  input  logic        rst_n,
  input  logic        go,
  input  logic        jump,
  input  logic [71:0] wide,
  output logic [15:0] drift
);
  logic [7:4] stuck;
  logic [1:0] pair[2];
  logic [7:0] memory[64];
  tagged_t tag;
  link_if link ();

  assign link.wire_up = go;
  assign pair[0] = '0;
  assign pair[1] = {go, 1'b0};
  assign tag = '{flag: go, code: '0};

  always_ff @(posedge clk) begin
    stuck <= '0;
    memory[drift[5:0]] <= wide[7:0];
    drift <= drift + 16'(Step) + 16'(memory[0]);
  end

  for (genvar i = 0; i < 2; i++) begin : g_lamp
    lamp u_lamp (.clk, .rst_n, .go(go && i == 0), .jump(jump && i == 0));
  end
endmodule
