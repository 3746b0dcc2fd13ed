// One worker in each kind of reset domain. Only a random start state reaches what is marked `never`.
module worker (input logic clk, rst_n, go, output logic busy);
  logic [1:0] state;
  logic       flag;
  logic [7:0] words[100];

  always_ff @(posedge clk) begin
    if (!rst_n) begin
      state <= 2'd0;
      for (int i = 0; i < 100; i++) words[i] = '0;
    end else if (state == 2'd3) state <= 2'd2;  // never
    else state <= {1'b0, go};
  end

  always_ff @(posedge clk) if (!rst_n || flag) flag <= 1'b0;

  always_comb begin
    busy = words[7'(state)][0];
    if (flag) busy = 1'b1;  // never
    case (state)
      2'd0: ;
      2'd1: busy = 1'b1;
      default: busy = go;  // never
    endcase
  end

  c_busy: cover property (@(posedge clk) state == 2'd1);
  cover property (@(posedge clk) state[1]);  // never
endmodule

module one_domain (input logic clk, rst_n, go, output logic [1:0] busy, output logic seen, echo);
  int mode;
  initial begin
    mode = 1;
    if ($test$plusargs("other")) mode = 2;  // never
  end

  logic went;
  always @(posedge clk) went <= go;
  always_comb if (went) echo = 1'b1; else echo = 1'b0;

  always @(posedge clk) if (!rst_n) seen <= 1'b0;
  c_seen: cover property (@(posedge clk) rst_n && go) seen <= 1'b1;
  property p_stays; @(posedge clk) mode == 2 |=> go; endproperty
  c_vacuous: cover property (p_stays);  // never

  for (genvar i = 0; i < 2; i++) begin : g_lane
    worker u_worker (.clk, .rst_n, .go(go && i == 0), .busy(busy[i]));
    always @(posedge clk) c_lane: cover (busy[i]);
  end
endmodule

module two_domains (input logic clk, slow_clk, rst_n, go, output logic [2:0] busy);
  logic [1:0] released_q;
  logic first_q, delayed_q;

  always_ff @(posedge slow_clk or negedge rst_n) begin
    if (!rst_n) released_q <= '0;
    else released_q <= {released_q[0], 1'b1};
  end

  always_ff @(posedge slow_clk) begin
    first_q <= rst_n;
    delayed_q <= first_q;
  end

  worker u_direct (.clk, .rst_n, .go, .busy(busy[0]));
  worker u_released (.clk(slow_clk), .rst_n(released_q[1]), .go, .busy(busy[1]));
  worker u_delayed (.clk(slow_clk), .rst_n(delayed_q), .go, .busy(busy[2]));
endmodule
