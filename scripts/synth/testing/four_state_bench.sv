// Sends a frame in Loopback mode under a four-state simulator, and prints what the host sees.
module four_state_bench #(
  parameter integer RX_MODE = 0
);

  logic clk = 0, can_clk = 0, can_clk_x2 = 1, rst_n = 0, psel = 0, penable = 0, pwrite = 0;
  logic [14:0] paddr;
  logic [31:0] pwdata, prdata, value;
  logic pready, line, bus;

  always #5 clk = !clk;
  always #6 {can_clk, can_clk_x2} = {can_clk ^ !can_clk_x2, !can_clk_x2};

  canfd #(.C_EN_APB(1), .RX_MODE(RX_MODE)) dut (
    .apb_clk(clk), .apb_resetn(rst_n), .apb_paddr(paddr), .apb_psel(psel), .apb_penable(penable),
    .apb_pwrite(pwrite), .apb_pwdata(pwdata), .apb_prdata(prdata), .apb_pready(pready),
    .can_clk, .can_clk_x2, .can_phy_tx(bus), .can_phy_rx(bus), .ip2bus_intrevent(line)
  );

  always @(posedge clk) if (rst_n && ^{line, bus} === 1'bx) $fatal(1, "An output is unknown");

  task automatic transfer(input logic write, input logic [14:0] addr, input logic [31:0] data);
    @(negedge clk) {psel, pwrite, paddr, pwdata} = {1'b1, write, addr, data};
    @(negedge clk) penable = 1;
    while (!pready) @(negedge clk);
    value = prdata;
    if (^value === 1'bx) $fatal(1, "The word at %h is %h", addr, value);
    @(negedge clk) {psel, penable} = '0;
  endtask

  task automatic read_all_registers;
    for (integer addr = 0; addr < 'h100; addr += 4) transfer(0, addr, 0);
  endtask

  task automatic show(input logic [14:0] addr);
    transfer(0, addr, 0);
    $display("%h", value);
  endtask

  initial begin
    #100 rst_n = 1;
    read_all_registers;
    transfer(1, canfd_regs_pkg::MsrAddr, 1 << canfd_regs_pkg::MsrLbackBit);
    transfer(1, canfd_regs_pkg::BtrAddr, 'h10104);
    transfer(1, canfd_regs_pkg::AfrAddr, 1);
    transfer(1, canfd_regs_pkg::Rcs0Addr, 1);
    transfer(1, canfd_regs_pkg::IerAddr, '1);
    transfer(1, canfd_regs_pkg::SrrAddr, 1 << canfd_regs_pkg::SrrCenBit);
    transfer(1, canfd_regs_pkg::TxBufferBase, 'h24600000);
    transfer(1, canfd_regs_pkg::TxBufferBase + 4, 'h41000000);
    transfer(1, canfd_regs_pkg::TxBufferBase + 8, 'h11223344);
    transfer(1, canfd_regs_pkg::TrrAddr, 1);
    #20000 read_all_registers;
    show(canfd_regs_pkg::SrAddr);
    show(canfd_regs_pkg::IsrAddr);
    show(canfd_regs_pkg::RxFifo0Base + 8);
    $finish;
  end

endmodule
