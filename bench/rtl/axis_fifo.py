"""Writes LiteX's FIFO, with AXI4-Stream ports of 64 bits, to the file that is named."""
import sys

from litex.gen import LiteXModule
from litex.gen.fhdl.verilog import convert
from litex.soc.interconnect import stream
from migen import ClockDomain, Signal

top = LiteXModule()
top.cd_sys = ClockDomain("sys")
top.cd_sys.clk.name_override, top.cd_sys.rst.name_override = "clk", "rst"
top.fifo = stream.SyncFIFO([("data", 64), ("keep", 8)], depth=512, buffered=True)

ports = {top.cd_sys.clk, top.cd_sys.rst}
for prefix, end in [("s_axis", top.fifo.sink), ("m_axis", top.fifo.source)]:
    for name in ["valid", "ready", "data", "keep", "last"]:
        port = getattr(end, name)
        port.name_override = f"{prefix}_t{name}"
        ports.add(port)

platform = type("Platform", (), {"device": "none"})()
lines = convert(top, ports, name="axis_fifo", platform=platform).main_source.splitlines(True)
with open(sys.argv[1], "w") as file:
    # The comments hold the date, which would make each run build the design again.
    file.writelines(line for line in lines if not line.startswith("//"))
