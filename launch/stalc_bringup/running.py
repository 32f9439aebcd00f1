"""Starts processes without `launch`, which not every ROS installation has."""

import json
import signal
import subprocess
import time
from collections.abc import Sequence
from typing import IO

from stalc_bringup.processes import Process, executable_path

STOP_WITHIN_S = 10.0


def command_line(process: Process) -> list[str]:
    names = {"__ns": process.namespace, **({"__node": process.name} if process.name else {})}
    command = [*process.prefix, str(executable_path(process.package, process.executable))]
    command += [*process.arguments, "--ros-args"]
    for old, new in {**names, **process.remappings}.items():
        command += ["-r", f"{old}:={new}"]
    for file in process.parameter_files:
        command += ["--params-file", str(file)]
    for name, value in process.parameters.items():
        command += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]
    return command


def start(process: Process, log: IO[str] | None = None) -> subprocess.Popen[bytes]:
    return subprocess.Popen(command_line(process), stdin=subprocess.DEVNULL, stdout=log, stderr=log)


def stop(children: Sequence[subprocess.Popen[bytes]]) -> None:
    """Asks all to end, and kills those that do not."""
    for child in children:
        child.send_signal(signal.SIGINT)
    deadline = time.monotonic() + STOP_WITHIN_S
    for child in children:
        try:
            child.wait(max(0.0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()
