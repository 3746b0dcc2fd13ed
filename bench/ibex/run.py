"""Builds Ibex and runs its test. Any arguments go to Verilator."""

import json
import sys
from pathlib import Path

from cocotb_tools.runner import get_runner

design = json.loads(Path("ibex.json").read_text())
runner = get_runner("verilator")
runner.build(
    sources=design["sources"],
    includes=design["includeDirs"],
    hdl_toplevel="ibex_top",
    build_args=["-Wno-fatal", *sys.argv[1:]],
    timescale=("1ns", "1ps"),
)
runner.test(hdl_toplevel="ibex_top", test_module="test_ibex")
