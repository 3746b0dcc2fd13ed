// Puts random gaps between a master on `s` and a slave on `m`, which share all pins but VALID and
// READY. `history` is a hash of what each clock edge has seen.
module bus_gaps (
  input  logic clk, other_clk, rst,
  input  logic [1:0] gaps,  // how many of four cycles are closed
  input  logic data_apart,  // W has other gaps than AW
  input  logic [15:0] fuse,  // unless 0, the cycle in which the design fails
  input  logic s_awvalid, m_awready,
  output logic m_awvalid, s_awready,
  input  logic s_wvalid, m_wready,
  output logic m_wvalid, s_wready,
  input  logic m_bvalid, s_bready,
  output logic s_bvalid, m_bready,
  input  logic s_arvalid, m_arready,
  output logic m_arvalid, s_arready,
  input  logic m_rvalid, s_rready,
  output logic s_rvalid, m_rready,
  input  logic s_tvalid, m_tready,
  output logic m_tvalid, s_tready,

  input  logic [39:0]  awaddr, araddr,
  input  logic [31:0]  wdata, rdata,
  input  logic [127:0] wide_wdata, wide_rdata,
  input  logic [15:0]  wide_wstrb,
  input  logic [7:0]   awlen, arlen,
  input  logic [3:0]   awid, bid, arid, rid, wstrb,
  input  logic [2:0]   awsize, arsize,
  input  logic [1:0]   awburst, arburst, bresp, rresp,
  input  logic         wlast, rlast,

  input  logic [23:0]  tdata,
  input  logic [2:0]   tkeep,
  input  logic [319:0] wide_tdata,
  input  logic [39:0]  wide_tkeep, tuser,
  input  logic [3:0]   tid,
  input  logic         tlast,

  output logic [31:0]  history
);

  logic [31:0] noise = 1, cycle = 1;
  logic [5:0] offered, wanted, open, held;
  logic [1023:0] pins;

  assign offered = {s_awvalid, s_wvalid, m_bvalid, s_arvalid, m_rvalid, s_tvalid};
  assign wanted = {m_awready, m_wready, s_bready, m_arready, s_rready, m_tready};
  assign {m_awvalid, m_wvalid, s_bvalid, m_arvalid, s_rvalid, m_tvalid} = offered & open;
  assign {s_awready, s_wready, m_bready, s_arready, m_rready, s_tready} = wanted & open;
  assign pins = 1024'({
    offered, wanted, awaddr, araddr, wdata, rdata, wide_wdata, wide_rdata, wide_wstrb, awlen, arlen,
    awid, bid, arid, rid, wstrb, awsize, arsize, awburst, arburst, bresp, rresp, wlast, rlast,
    tdata, tkeep, wide_tdata, wide_tkeep, tuser, tid, tlast
  });

  always_comb begin
    for (int i = 0; i < 6; i++) open[i] = held[i] || noise[2*(i == 4 && !data_apart ? 5 : i)+:2] >= gaps;
  end

  always_ff @(posedge clk) begin
    automatic logic [31:0] hash = history;
    for (int i = 0; i < 32; i++) hash = (hash ^ (hash >> 15) ^ pins[32*i+:32]) * 32'h9e3779b1 + 1;
    history <= hash;
    cycle <= cycle + 1;
    if (cycle == 32'(fuse)) $fatal(1, "the fuse has blown");
    noise <= (noise ^ (noise >> 13)) * 32'h85ebca6b + 1;
    held <= offered & open & ~wanted;
  end

endmodule
