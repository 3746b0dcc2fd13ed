// The two PHY pins: synchroniser, output register, and the internal loop of Loopback and Snoop.
`default_nettype none

module canfd_pins (
  input  wire logic clk_i,
  input  wire logic clk_x2_i,
  input  wire logic rst_ni,
  input  wire logic loopback_i,
  input  wire logic snoop_i,
  input  wire logic phy_rx_i,
  output logic      phy_tx_o,
  input  wire logic tx_i,
  output logic      rx_o
);

  (* ASYNC_REG = "TRUE" *) logic [1:0] cdc_pin_dst_q;
  logic phy_tx_q = 1'b1;  // recessive from power-up, before any clock runs
  logic echo_q;           // with rx_o, as long as the way out and back through the pins
  logic silent;

  assign silent   = loopback_i || snoop_i;
  assign phy_tx_o = phy_tx_q;

  always_ff @(posedge clk_x2_i or negedge rst_ni) begin
    if (!rst_ni) begin
      cdc_pin_dst_q <= 2'b11;
      phy_tx_q      <= 1'b1;
    end else begin
      cdc_pin_dst_q <= {cdc_pin_dst_q[0], phy_rx_i};
      phy_tx_q      <= tx_i || silent;
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      echo_q <= 1'b1;
      rx_o   <= 1'b1;
    end else begin
      echo_q <= tx_i || !silent;
      rx_o   <= echo_q && (cdc_pin_dst_q[1] || loopback_i);
    end
  end

endmodule

`default_nettype wire
