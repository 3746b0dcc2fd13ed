"""The workloads for cocotb. The arguments are WARM_UP COUNT, then pairs of address and value."""

import json
import logging
import os
import struct
import time

import cocotb
from cocotb.clock import Clock
from cocotb.simtime import get_sim_time
from cocotb.triggers import ClockCycles, RisingEdge, Timer
from cocotbext.axi import (
    AxiBus,
    AxiLiteBus,
    AxiLiteMaster,
    AxiLiteRam,
    AxiMaster,
    AxiStreamBus,
    AxiStreamSink,
    AxiStreamSource,
)

WARM_UP, COUNT, *SET_UP = map(int, os.environ["BENCH_ARGUMENTS"].split())
SLICES = 20
WORD = 0xFFFFFFFF

ICR, TSR, TRR, FSR, TX_BUFFERS, RX_FIFO = 0x024, 0x028, 0x090, 0x0E8, 0x100, 0x2100
RXOK, RELEASE, FD_64_BYTES, ELEMENT_BYTES = 0x10, 0x80, 0xFC000000, 72
CAN_PERIOD_NS = 25
# As in ../picorv32-program.ts.
FIRST, END, CHECKSUM = 0x100, 0x104, 0x108

logging.disable(logging.INFO)


def pattern(index):
    return (index + 1) * 0x9E3779B1 & WORD


WORDS = struct.pack("<2048I", *map(pattern, range(2048)))


def payload(index, length):
    start = 4 * (index % 1021)
    return WORDS[start : start + length]


def fold_bytes(checksum, data):
    for word in memoryview(data).cast("I"):
        checksum = (checksum * 33 + word) & WORD
    return checksum


def start_clock(signal, period_ps):
    Clock(signal, period_ps, "ps", impl="gpi").start()


def axi_master(dut, clock):
    # It is made after the reset, so that it need not watch the pin.
    return AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axi", case_insensitive=False), clock)


def await_turn():
    """As ../program.ts asks."""
    if "BENCH_TURNS" in os.environ:
        print("turn", os.getpid(), flush=True)
        os.read(0, 1)


async def measure(work):
    """`work` takes a range of units and the checksum so far, and returns the new checksum."""
    checksum = await work(range(WARM_UP), 0)
    simulated, seconds, cpu_seconds = get_sim_time("ps"), 0, 0
    starts = [WARM_UP + COUNT * index // SLICES for index in range(SLICES + 1)]
    for first, end in zip(starts, starts[1:]):
        await_turn()
        cpu, wall = time.process_time(), time.perf_counter()
        if first < end:
            checksum = await work(range(first, end), checksum)
        seconds += time.perf_counter() - wall
        cpu_seconds += time.process_time() - cpu
    return {
        "seconds": seconds,
        "cpuSeconds": cpu_seconds,
        "simulatedTime": get_sim_time("ps") - simulated,
        "checksum": checksum,
    }


def report(result):
    print(json.dumps(result), flush=True)


async def start_core(dut):
    dut.can_phy_rx.value = 1
    dut.s_axi_aresetn.value = 0
    start_clock(dut.can_clk, 25_000)
    start_clock(dut.can_clk_x2, 12_500)
    start_clock(dut.s_axi_aclk, 20_000)
    await ClockCycles(dut.s_axi_aclk, 10)
    dut.s_axi_aresetn.value = 1
    await ClockCycles(dut.s_axi_aclk, 10)
    host = axi_master(dut, dut.s_axi_aclk)
    for address, value in zip(SET_UP[::2], SET_UP[1::2]):
        await host.write_dword(address, value)
    await Timer(20, "us")
    return host


@cocotb.test()
async def clocks(dut):
    host = await start_core(dut)

    async def work(units, checksum):
        await Timer(len(units) * CAN_PERIOD_NS, "ns")
        return checksum

    before = await host.read_dword(TSR) >> 16
    result = await measure(work)
    after = await host.read_dword(TSR) >> 16
    report({**result, "checksum": (after - before) & 0xFFFF})


@cocotb.test()
async def edges(dut):
    dut.addend.value = 0
    start_clock(dut.clk, 10_000)

    async def work(units, checksum):
        edge, total, addend = RisingEdge(dut.clk), dut.sum, dut.addend
        for index in units:
            await edge
            value = total.value.to_unsigned()
            checksum = (checksum * 33 + value) & WORD
            addend.value = value ^ index
        return checksum

    report(await measure(work))


async def start_and_reset(dut):
    dut.rst.value = 1
    start_clock(dut.clk, 10_000)
    await ClockCycles(dut.clk, 4)
    dut.rst.value = 0


@cocotb.test()
async def axi(dut):
    await start_and_reset(dut)
    host = axi_master(dut, dut.clk)

    async def work(units, checksum):
        for index in units:
            address = 4 * (index % 1024)
            await host.write_dword(address, pattern(index))
            checksum = (checksum * 33 + await host.read_dword(address)) & WORD
        return checksum

    report(await measure(work))


@cocotb.test()
async def loopback(dut):
    host = await start_core(dut)
    interrupt = RisingEdge(dut.ip2bus_intrevent)

    async def work(units, checksum):
        for index in units:
            buffer = TX_BUFFERS + ELEMENT_BYTES * (index % 2)
            await host.write_dword(buffer, index % 2048 << 21)
            await host.write_dword(buffer + 4, FD_64_BYTES)
            for word in range(16):
                await host.write_dword(buffer + 8 + 4 * word, pattern(16 * index + word))
            await host.write_dword(TRR, 1 << index % 2)
            await interrupt
            await host.write_dword(ICR, RXOK)
            slot = RX_FIFO + ELEMENT_BYTES * (await host.read_dword(FSR) & 0x3F)
            for word in range(18):
                value = await host.read_dword(slot + 4 * word)
                checksum = (checksum * 33 + (value >> 16 if word == 1 else value)) & WORD
            await host.write_dword(FSR, RELEASE)
        return checksum

    report(await measure(work))


@cocotb.test()
async def picorv32(dut):
    dut.resetn.value = 0
    start_clock(dut.clk, 10_000)
    bus = AxiLiteBus.from_prefix(dut, "mem_axi", case_insensitive=False)
    memory = AxiLiteRam(bus, dut.clk, dut.resetn, reset_active_level=False, size=4096)
    for address, word in zip(SET_UP[::2], SET_UP[1::2]):
        memory.write_dword(address, word)

    async def work(units, checksum):
        dut.resetn.value = 0
        memory.write_dword(FIRST, units.start)
        memory.write_dword(END, units.stop)
        await ClockCycles(dut.clk, 4)
        dut.resetn.value = 1
        await RisingEdge(dut.trap)
        return memory.read_dword(CHECKSUM)

    report(await measure(work))


@cocotb.test()
async def stream(dut):
    await start_and_reset(dut)
    source, sink = (
        agent(AxiStreamBus.from_prefix(dut, prefix, case_insensitive=False), dut.clk)
        for agent, prefix in [(AxiStreamSource, "s_axis"), (AxiStreamSink, "m_axis")]
    )

    async def work(units, checksum):
        for index in units:
            await source.send(payload(index, 1500))
            checksum = fold_bytes(checksum, (await sink.recv()).tdata)
        return checksum

    report(await measure(work))


@cocotb.test()
async def bursts(dut):
    await start_and_reset(dut)
    host = AxiMaster(AxiBus.from_prefix(dut, "s_axi", case_insensitive=False), dut.clk)

    async def work(units, checksum):
        for index in units:
            address = 4096 * (index % 16)
            await host.write(address, payload(index, 4096))
            checksum = fold_bytes(checksum, (await host.read(address, 4096)).data)
        return checksum

    report(await measure(work))
