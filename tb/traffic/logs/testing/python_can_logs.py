"""Drives python-can. Takes a job as JSON on standard input, and prints the frames of each file read."""

import json
import logging
import sys

import can
from can.io.trc import TRCFileVersion

logging.disable(logging.WARNING)
job = json.load(sys.stdin)

for path in job.get("write", []):
    with can.Logger(path) as writer:
        if path.endswith("1_0.trc"):
            writer.file_version = TRCFileVersion.V1_0
        if path.endswith("small.blf"):
            writer.max_container_size = 1001
        for fields in job["messages"]:
            writer.on_message_received(can.Message(**fields))

FIELDS = """timestamp channel arbitration_id is_extended_id is_remote_frame is_error_frame is_fd
bitrate_switch error_state_indicator dlc""".split()


def describe(message):
    return {"data": list(message.data), **{name: getattr(message, name) for name in FIELDS}}


json.dump([[describe(each) for each in can.LogReader(path)] for path in job.get("read", [])], sys.stdout)
