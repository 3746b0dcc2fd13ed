import random

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import RisingEdge


@cocotb.test()
async def sums_random_numbers(dut):
    Clock(dut.clk, 10, "ns", impl="gpi").start(start_high=False)
    edge = RisingEdge(dut.clk)
    total = 0
    for _ in range(100):
        addend = random.getrandbits(32)
        dut.addend.value = addend
        await edge
        assert dut.sum.value == total
        total = (total + addend) % 2**32
    print(f"sum {total}\n", end="")
