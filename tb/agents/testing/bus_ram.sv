// A RAM behind AXI4-Lite and APB, with faults that a test switches on through `fault`.
`default_nettype none

module bus_ram (
  input  wire logic        clk,
  input  wire logic        rst_n,
  input  wire logic [3:0]  fault,
  input  wire logic        slow,   // wait states in a pseudo-random pattern

  input  wire logic [11:0] S_AXI_AWADDR, S_AXI_ARADDR,
  input  wire logic [2:0]  S_AXI_AWPROT,
  input  wire logic [31:0] S_AXI_WDATA,
  input  wire logic [3:0]  S_AXI_WSTRB,
  input  wire logic        S_AXI_AWVALID, S_AXI_WVALID, S_AXI_BREADY, S_AXI_ARVALID, S_AXI_RREADY,
  output logic             S_AXI_AWREADY, S_AXI_WREADY, S_AXI_BVALID, S_AXI_ARREADY, S_AXI_RVALID,
  output logic [1:0]       S_AXI_BRESP, S_AXI_RRESP,
  output logic [31:0]      S_AXI_RDATA,
  output logic [2:0]       last_prot,

  input  wire logic [11:0] apb_paddr,
  input  wire logic [31:0] apb_pwdata,
  input  wire logic        apb_psel, apb_penable, apb_pwrite,
  output logic [31:0]      apb_prdata,
  output logic             apb_pready, apb_perror
);

  localparam logic [3:0] DropsBvalid = 1, DropsRvalid = 2, ChangesRdata = 3, ChangesBresp = 4,
      AnswersWithoutData = 5, RepeatsRead = 6, ValidInReset = 7, Mute = 8, SamplesLate = 9;

  logic [31:0] ram[512];  // addresses from 0x800 up get an error
  logic [15:0] noise;
  logic [11:0] address;
  logic [31:0] data;
  logic [3:0]  strobe;
  logic        has_address, has_data;

  wire awake = fault != Mute;
  wire [11:0] target = fault == SamplesLate ? S_AXI_AWADDR : address;
  wire writes = has_address && (has_data || fault == AnswersWithoutData) && !S_AXI_BVALID && awake;

  assign S_AXI_AWREADY = !has_address && (!slow || noise[0]);
  assign S_AXI_WREADY  = !has_data && (!slow || noise[5]) && fault != AnswersWithoutData;
  assign S_AXI_ARREADY = (!S_AXI_RVALID || S_AXI_RREADY) && (!slow || noise[9]) && awake;
  assign apb_pready    = (!slow || noise[3]) && awake;
  assign apb_prdata    = ram[apb_paddr[10:2]];
  assign apb_perror    = apb_paddr[11];

  always_ff @(posedge clk) begin
    noise <= {noise[14:0], noise[15] ^ noise[13] ^ noise[12] ^ noise[10]};
    if (S_AXI_AWVALID && S_AXI_AWREADY) begin
      {has_address, address, last_prot} <= {1'b1, S_AXI_AWADDR, S_AXI_AWPROT};
    end
    if (S_AXI_WVALID && S_AXI_WREADY) {has_data, data, strobe} <= {1'b1, S_AXI_WDATA, S_AXI_WSTRB};

    if (S_AXI_BREADY || fault == DropsBvalid) S_AXI_BVALID <= 1'b0;
    if (fault == ChangesBresp) S_AXI_BRESP <= ~S_AXI_BRESP;
    if (writes && rst_n) begin
      for (int i = 0; i < 4; i++) if (strobe[i]) ram[target[10:2]][8*i+:8] <= data[8*i+:8];
      {has_address, has_data, S_AXI_BVALID, S_AXI_BRESP} <= {3'b001, target[11], 1'b0};
    end

    if ((S_AXI_RREADY && fault != RepeatsRead) || fault == DropsRvalid) S_AXI_RVALID <= 1'b0;
    if (fault == ChangesRdata) S_AXI_RDATA <= ~S_AXI_RDATA;
    if (S_AXI_ARVALID && S_AXI_ARREADY) begin
      {S_AXI_RVALID, S_AXI_RRESP} <= {1'b1, {2{S_AXI_ARADDR[11]}}};
      S_AXI_RDATA <= ram[S_AXI_ARADDR[10:2]];
    end

    if (apb_psel && apb_penable && apb_pready && apb_pwrite) ram[apb_paddr[10:2]] <= apb_pwdata;

    if (!rst_n) begin
      {has_address, has_data, S_AXI_BVALID, S_AXI_RVALID} <= {3'b000, fault == ValidInReset};
      noise <= 16'hace1;
    end
  end

endmodule

`default_nettype wire
