"""Runs one workload on a design that is built already: run.py FOLDER TOP WORKLOAD ARGUMENT..."""

import sys

from cocotb_tools.runner import get_runner

folder, top, workload, *arguments = sys.argv[1:]
get_runner("verilator").test(
    test_module="workloads",
    test_filter=rf"\.{workload}$",
    hdl_toplevel=top,
    hdl_toplevel_lang="verilog",
    build_dir=folder,
    extra_env={"BENCH_ARGUMENTS": " ".join(arguments), "COCOTB_LOG_LEVEL": "WARNING"},
)
