// A one-shot timer behind an AXI4-Lite port.
//   0x0 PERIOD  cycles from the start to the interrupt
//   0x4 START   a write starts the timer; reads as the cycles left
//   0x8 STATUS  bit 0 is the interrupt; writing 1 clears it
// The address 0xc answers SLVERR.
module timer (
  input  logic        clk,
  input  logic        rst_n,
  input  logic [3:0]  s_axil_awaddr,
  input  logic        s_axil_awvalid,
  output logic        s_axil_awready,
  input  logic [31:0] s_axil_wdata,
  input  logic        s_axil_wvalid,
  output logic        s_axil_wready,
  output logic [1:0]  s_axil_bresp,
  output logic        s_axil_bvalid,
  input  logic        s_axil_bready,
  input  logic [3:0]  s_axil_araddr,
  input  logic        s_axil_arvalid,
  output logic        s_axil_arready,
  output logic [31:0] s_axil_rdata,
  output logic [1:0]  s_axil_rresp,
  output logic        s_axil_rvalid,
  input  logic        s_axil_rready,
  output logic        irq
);

  localparam logic [3:0] Period = 4'h0, Start = 4'h4, Status = 4'h8;
  localparam logic [1:0] Okay = 2'b00, SlaveError = 2'b10;

  logic [31:0] period, left;
  logic        write;

  // Address and data are taken together.
  assign write          = s_axil_awvalid && s_axil_wvalid && !s_axil_bvalid;
  assign s_axil_awready = write;
  assign s_axil_wready  = write;
  assign s_axil_arready = !s_axil_rvalid;

  always_ff @(posedge clk) begin
    if (left != 0) left <= left - 1;

    if (s_axil_bready) s_axil_bvalid <= 1'b0;
    if (write) begin
      s_axil_bvalid <= 1'b1;
      s_axil_bresp  <= Okay;
      case (s_axil_awaddr)
        Period:  period <= s_axil_wdata;
        Start:   left <= period;
        Status:  if (s_axil_wdata[0]) irq <= 1'b0;
        default: s_axil_bresp <= SlaveError;
      endcase
    end
    if (left == 1) irq <= 1'b1;

    if (s_axil_rready) s_axil_rvalid <= 1'b0;
    if (s_axil_arvalid && s_axil_arready) begin
      s_axil_rvalid <= 1'b1;
      s_axil_rresp  <= Okay;
      case (s_axil_araddr)
        Period:  s_axil_rdata <= period;
        Start:   s_axil_rdata <= left;
        Status:  s_axil_rdata <= 32'(irq);
        default: s_axil_rresp <= SlaveError;
      endcase
    end

    if (!rst_n) begin
      period        <= '0;
      left          <= '0;
      irq           <= 1'b0;
      s_axil_bvalid <= 1'b0;
      s_axil_rvalid <= 1'b0;
    end
  end

endmodule
