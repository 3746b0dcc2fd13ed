// Buses that only pass through, so that a master agent meets a slave agent, and a small master.
`default_nettype none

module bus_wires (
  input  wire logic clk, rst,

  // 64 bits, with every optional signal.
  input  wire logic [39:0] s_awaddr, s_araddr,
  input  wire logic [2:0]  s_awprot, s_arprot,
  input  wire logic [63:0] s_wdata, M_RDATA,
  input  wire logic [7:0]  s_wstrb,
  input  wire logic [1:0]  M_BRESP, M_RRESP,
  input  wire logic        s_awvalid, s_wvalid, s_bready, s_arvalid, s_rready,
  input  wire logic        M_AWREADY, M_WREADY, M_BVALID, M_ARREADY, M_RVALID,
  output logic [39:0]      M_AWADDR, M_ARADDR,
  output logic [2:0]       M_AWPROT, M_ARPROT,
  output logic [63:0]      M_WDATA, s_rdata,
  output logic [7:0]       M_WSTRB,
  output logic [1:0]       s_bresp, s_rresp,
  output logic             M_AWVALID, M_WVALID, M_BREADY, M_ARVALID, M_RREADY,
  output logic             s_awready, s_wready, s_bvalid, s_arready, s_rvalid,

  // Copies `words` words from address 0 to 0x100, each plus 1, with no optional signal.
  input  wire logic [5:0]  words,
  input  wire logic [31:0] dma_rdata_i,
  input  wire logic        dma_awready_i, dma_wready_i, dma_bvalid_i, dma_arready_i, dma_rvalid_i,
  output logic [8:0]       dma_awaddr_o, dma_araddr_o,
  output logic [31:0]      dma_wdata_o,
  output logic             dma_awvalid_o, dma_wvalid_o, dma_bready_o, dma_arvalid_o, dma_rready_o,
  output logic [5:0]       copied,

  // One APB4 register without a prefix and without PREADY. In reset it ignores a write.
  input  wire logic [3:0]  PADDR, PSTRB,
  input  wire logic [2:0]  PPROT,
  input  wire logic [31:0] PWDATA,
  input  wire logic        PSEL, PENABLE, PWRITE,
  output logic [31:0]      PRDATA,
  output logic             PSLVERR
);

  assign {M_AWADDR, M_AWPROT, M_AWVALID, M_BREADY} = {s_awaddr, s_awprot, s_awvalid, s_bready};
  assign {M_ARADDR, M_ARPROT, M_ARVALID, M_RREADY} = {s_araddr, s_arprot, s_arvalid, s_rready};
  assign {M_WDATA, M_WSTRB, M_WVALID} = {s_wdata, s_wstrb, s_wvalid};
  assign {s_awready, s_wready, s_bvalid, s_bresp} = {M_AWREADY, M_WREADY, M_BVALID, M_BRESP};
  assign {s_arready, s_rvalid, s_rresp, s_rdata} = {M_ARREADY, M_RVALID, M_RRESP, M_RDATA};

  logic busy;

  assign dma_araddr_o = {1'b0, copied, 2'b00};
  assign dma_awaddr_o = {1'b1, copied, 2'b00};
  assign {dma_bready_o, dma_rready_o} = 2'b11;

  always_ff @(posedge clk) begin
    if (dma_arready_i) dma_arvalid_o <= 1'b0;
    if (dma_awready_i) dma_awvalid_o <= 1'b0;
    if (dma_wready_i) dma_wvalid_o <= 1'b0;
    if (!busy && copied < words) {busy, dma_arvalid_o} <= 2'b11;
    if (dma_rvalid_i) {dma_awvalid_o, dma_wvalid_o, dma_wdata_o} <= {2'b11, dma_rdata_i + 32'd1};
    if (dma_bvalid_i) {busy, copied} <= {1'b0, copied + 6'd1};
    if (rst) {busy, copied, dma_arvalid_o, dma_awvalid_o, dma_wvalid_o} <= '0;
  end

  assign PSLVERR = PPROT[0];

  always_ff @(posedge clk) begin
    for (int i = 0; i < 4; i++) begin
      if (PSEL && PENABLE && PSTRB[i] && !PSLVERR) PRDATA[8*i+:8] <= PWDATA[8*i+:8];
    end
    if (rst) PRDATA <= '0;
  end

endmodule

`default_nettype wire
