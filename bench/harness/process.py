"""Runs a command under a time limit, and measures it."""

import os
import select
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Finished:
    status: int | None  # None if the limit was reached; negative for a signal.
    output: str
    errors: str
    seconds: float
    peak_mib: float


def execute(command: Sequence[str | Path], limit: float, folder: Path | None = None) -> Finished:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.monotonic()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, process_group=0,
                                   cwd=folder)
        handle = os.pidfd_open(process.pid)
        in_time = False
        try:
            in_time = bool(select.select([handle], [], [], limit)[0])
        finally:
            os.close(handle)
            if not in_time:
                os.killpg(process.pid, signal.SIGKILL)
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        seconds = min(time.monotonic() - start, limit)
        output.seek(0)
        errors.seek(0)
        return Finished(process.returncode if in_time else None, output.read().decode(errors="replace"),
                        errors.read().decode(errors="replace"), seconds, usage.ru_maxrss / 1024)
