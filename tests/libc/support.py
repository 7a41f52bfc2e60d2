"""What the tests of the library models share."""

import json
import os
import re
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
MODELS = ROOT / "src/frontend/models"
STRATIFY = os.environ.get("STRATIFY", str(ROOT / "build/stratify"))

ISO_HEADERS = """
    assert ctype errno fenv inttypes limits locale math setjmp signal stdarg stdio stdlib string threads time
    uchar wchar wctype""".split()
OTHER_HEADERS = """
    alloca arpa/inet dirent dlfcn err error fcntl fnmatch ftw getopt glob grp iconv langinfo libintl malloc
    mqueue net/if netdb poll pthread pwd regex sched semaphore spawn stdio_ext strings sys/epoll sys/eventfd sys/file
    sys/inotify sys/ioctl sys/mman sys/mount sys/random sys/resource sys/select sys/sendfile sys/signalfd sys/socket
    sys/stat sys/statfs sys/statvfs sys/sysinfo sys/time sys/timerfd sys/times sys/uio sys/utsname sys/wait sys/xattr
    syslog termios unistd utime""".split()


def includes(headers: list[str]) -> str:
    return "".join(f"#include <{header}.h>\n" for header in headers)


PRELUDE = "#define _GNU_SOURCE\n" + includes(ISO_HEADERS + OTHER_HEADERS)


def table_lines() -> dict[str, str]:
    """What follows the names in the tables, for each name."""
    lines = {}
    for table in sorted(MODELS.glob("*.table")):
        for line in re.sub(r"\n +", " ", table.read_text()).splitlines():
            if line and not line.startswith("#"):
                names, _, text = line.partition(":")
                for name in names.split():
                    assert name not in lines, f"{name} has two lines"
                    lines[name] = text.strip()
    return lines


def check(source: Path, *arguments: str) -> dict[str, Any]:
    done = subprocess.run([STRATIFY, "check", str(source), "--format", "json", "--quiet", *arguments],
                          capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1), done.stderr
    report: dict[str, Any] = json.loads(done.stdout)
    return report


def alarms(report: dict[str, Any]) -> list[dict[str, Any]]:
    return [each for each in report["checks"] if each["verdict"] in ("unproved", "violated")]
