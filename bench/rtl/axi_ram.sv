// 64 KiB on AXI4, for INCR bursts of whole words. It moves a beat of 128 bits in every cycle.
`default_nettype none

module axi_ram (
  input  wire logic         clk,
  input  wire logic         rst,
  input  wire logic [3:0]   s_axi_awid,
  input  wire logic [15:0]  s_axi_awaddr,
  input  wire logic [7:0]   s_axi_awlen,
  input  wire logic [2:0]   s_axi_awsize,
  input  wire logic [1:0]   s_axi_awburst,
  input  wire logic         s_axi_awvalid,
  output logic              s_axi_awready,
  input  wire logic [127:0] s_axi_wdata,
  input  wire logic [15:0]  s_axi_wstrb,
  input  wire logic         s_axi_wlast,
  input  wire logic         s_axi_wvalid,
  output logic              s_axi_wready,
  output logic [3:0]        s_axi_bid,
  output logic [1:0]        s_axi_bresp,
  output logic              s_axi_bvalid,
  input  wire logic         s_axi_bready,
  input  wire logic [3:0]   s_axi_arid,
  input  wire logic [15:0]  s_axi_araddr,
  input  wire logic [7:0]   s_axi_arlen,
  input  wire logic [2:0]   s_axi_arsize,
  input  wire logic [1:0]   s_axi_arburst,
  input  wire logic         s_axi_arvalid,
  output logic              s_axi_arready,
  output logic [3:0]        s_axi_rid,
  output logic [127:0]      s_axi_rdata,
  output logic [1:0]        s_axi_rresp,
  output logic              s_axi_rlast,
  output logic              s_axi_rvalid,
  input  wire logic         s_axi_rready
);

  localparam logic [1:0] Okay = 2'd0, SlaveError = 2'd2, Incr = 2'd1;
  localparam logic [2:0] WholeWord = 3'd4;

  logic [127:0] words[4096];
  logic [11:0]  write_index, read_index;
  logic [7:0]   writes_left, reads_left;
  logic         reading;

  assign s_axi_awready = !s_axi_wready && !s_axi_bvalid;
  assign s_axi_arready = !reading && !s_axi_rvalid;

  always_ff @(posedge clk) begin
    if (s_axi_awvalid && s_axi_awready) begin
      write_index  <= s_axi_awaddr[15:4];
      writes_left  <= s_axi_awlen;
      s_axi_bid    <= s_axi_awid;
      s_axi_bresp  <= {s_axi_awburst, s_axi_awsize, s_axi_awaddr[3:0]} == {Incr, WholeWord, 4'd0}
                      ? Okay : SlaveError;
      s_axi_wready <= 1'b1;
    end
    if (s_axi_bready) s_axi_bvalid <= 1'b0;
    if (s_axi_wvalid && s_axi_wready) begin
      for (int lane = 0; lane < 16; lane++) begin
        if (s_axi_wstrb[lane]) words[write_index][8*lane+:8] <= s_axi_wdata[8*lane+:8];
      end
      write_index <= write_index + 1'b1;
      writes_left <= writes_left - 1'b1;
      if (s_axi_wlast != (writes_left == 0)) s_axi_bresp <= SlaveError;
      if (writes_left == 0) {s_axi_wready, s_axi_bvalid} <= 2'b01;
    end
    if (rst) {s_axi_wready, s_axi_bvalid} <= '0;
  end

  always_ff @(posedge clk) begin
    if (s_axi_arvalid && s_axi_arready) begin
      read_index  <= s_axi_araddr[15:4];
      reads_left  <= s_axi_arlen;
      s_axi_rid   <= s_axi_arid;
      s_axi_rresp <= {s_axi_arburst, s_axi_arsize, s_axi_araddr[3:0]} == {Incr, WholeWord, 4'd0}
                     ? Okay : SlaveError;
      reading     <= 1'b1;
    end
    if (s_axi_rready) s_axi_rvalid <= 1'b0;
    if (reading && (!s_axi_rvalid || s_axi_rready)) begin
      s_axi_rdata  <= words[read_index];
      s_axi_rlast  <= reads_left == 0;
      s_axi_rvalid <= 1'b1;
      read_index   <= read_index + 1'b1;
      reads_left   <= reads_left - 1'b1;
      reading      <= reads_left != 0;
    end
    if (rst) {reading, s_axi_rvalid} <= '0;
  end

endmodule

`default_nettype wire
