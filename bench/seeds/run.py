"""Runs sums.py once for each seed, and joins the results: run.py FOLDER TOP SEEDS JOBS OUT"""

import sys
import time
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

from cocotb_tools.runner import get_runner

folder, top, seeds, jobs, out = sys.argv[1:]


def run(seed):
    return get_runner("verilator").test(
        test_module="sums",
        hdl_toplevel=top,
        hdl_toplevel_lang="verilog",
        build_dir=folder,
        seed=seed,
        results_xml=f"{out}/{seed}.xml",
        extra_env={"COCOTB_LOG_LEVEL": "WARNING", "COCOTB_REWRITE_ASSERTION_FILES": ""},
    )


start = time.perf_counter()
report = ElementTree.Element("testsuites")
with ThreadPoolExecutor(int(jobs)) as pool:
    for results in pool.map(run, range(1, int(seeds) + 1)):
        report.extend(ElementTree.parse(results).getroot())
ElementTree.ElementTree(report).write(f"{out}/junit.xml")
print(f"seconds {time.perf_counter() - start}")
