import json
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge


@cocotb.test(timeout_time=1, timeout_unit="us")
async def stores_a_word(dut):
    program = json.loads(Path(__file__).with_name("ibex.json").read_text())["program"]
    Clock(dut.clk_i, 10, "ns", impl="gpi").start(start_high=False)
    dut.fetch_enable_i.value = 0b0101
    dut.instr_gnt_i.value = 1
    for level in (1, 0, 1):
        dut.rst_ni.value = level
        await ClockCycles(dut.clk_i, 1)
    while not dut.data_req_o.value:
        dut.instr_rvalid_i.value = dut.instr_req_o.value
        dut.instr_rdata_i.value = program[int(dut.instr_addr_o.value) // 4 % len(program)]
        await RisingEdge(dut.clk_i)
    print(f"stored {int(dut.data_wdata_o.value)}.")
