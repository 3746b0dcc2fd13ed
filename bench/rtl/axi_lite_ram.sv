// The benchmark's RAM: 4 KiB behind AXI4-Lite, which answers one cycle after a request.
`default_nettype none

module axi_lite_ram (
  input  wire logic        clk,
  input  wire logic        rst,
  input  wire logic [11:0] s_axi_awaddr,
  input  wire logic        s_axi_awvalid,
  output logic             s_axi_awready,
  input  wire logic [31:0] s_axi_wdata,
  input  wire logic        s_axi_wvalid,
  output logic             s_axi_wready,
  output logic      [ 1:0] s_axi_bresp,
  output logic             s_axi_bvalid,
  input  wire logic        s_axi_bready,
  input  wire logic [11:0] s_axi_araddr,
  input  wire logic        s_axi_arvalid,
  output logic             s_axi_arready,
  output logic      [31:0] s_axi_rdata,
  output logic      [ 1:0] s_axi_rresp,
  output logic             s_axi_rvalid,
  input  wire logic        s_axi_rready
);

  logic [31:0] words[1024];
  logic write, read;

  assign write = s_axi_awvalid && s_axi_wvalid && !s_axi_bvalid;
  assign read  = s_axi_arvalid && !s_axi_rvalid;

  assign s_axi_awready = write;
  assign s_axi_wready  = write;
  assign s_axi_arready = !s_axi_rvalid;
  assign s_axi_bresp   = 2'b00;
  assign s_axi_rresp   = 2'b00;

  always_ff @(posedge clk) begin
    if (write) words[s_axi_awaddr[11:2]] <= s_axi_wdata;
    if (read) s_axi_rdata <= words[s_axi_araddr[11:2]];
    s_axi_bvalid <= !rst && (write || (s_axi_bvalid && !s_axi_bready));
    s_axi_rvalid <= !rst && (read || (s_axi_rvalid && !s_axi_rready));
  end

endmodule

`default_nettype wire
