"""Drives python-can. Takes a job as JSON on standard input, and prints what it has found."""

import json
import logging
import shutil
import sqlite3
import sys
import time
from contextlib import closing

import can
from can.io.trc import TRCFileVersion

FIELDS = """timestamp channel arbitration_id is_extended_id is_remote_frame is_error_frame is_fd
bitrate_switch error_state_indicator dlc""".split()


def run_sql(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


def write(path, messages):
    """The "small" files have blocks or pages so small that there are many of them."""
    if path == "small.db":
        run_sql(path, "PRAGMA page_size = 512; VACUUM")
    options = {"compression_level": 0} if path == "stored.mf4" else {}
    with can.Logger(path, **options) as writer:
        if path == "1_0.trc":
            writer.file_version = TRCFileVersion.V1_0
        if path == "small.blf":
            writer.max_container_size = 1001
        if path == "small.mf4":
            writer._mdf.configure(write_fragment_size=4000)
        for fields in messages:
            writer.on_message_received(can.Message(**fields))
        # Its thread drops what is still queued when it is stopped.
        while path.endswith(".db") and writer.num_frames < len(messages):
            time.sleep(0.05)


def describe(message):
    return {"data": list(message.data), **{name: getattr(message, name) for name in FIELDS}}


logging.disable(logging.WARNING)
job = json.load(sys.stdin)
for path in job["write"]:
    write(path, job["messages"])
for path, script in job["edit"].items():
    run_sql(shutil.copy("small.db", path), script)
json.dump(
    {
        "writers": sorted(suffix[1:] for suffix in can.io.MESSAGE_WRITERS),
        "read": [[describe(each) for each in can.LogReader(path)] for path in job["read"]],
    },
    sys.stdout,
)
