#!/usr/bin/env python3
"""Compares the cost of firmware with many handlers to that of the same code with `main` alone calling them.

Each handler fills a ring of its own size, which `main` empties, and filters a sample that the next handler reads. The
cost is the processor time of a whole run, the least of several. The status is 1 if the handlers raise an alarm.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

PRELUDE = """\
#include <stdint.h>
#define DATA (*(volatile uint32_t *)0x40004404)
static const uint8_t gains[8] = {1, 2, 3, 5, 8, 13, 21, 34};
static uint32_t events;
"""
STATE = "static uint8_t ring{k}[{size}], head{k}, tail{k}, mode{k};\nstatic uint16_t window{k}[4], level{k};\n"
CHANNEL = """
void {name}(void) {{
  uint8_t next = head{k} + 1;
  if (next == {size}) next = 0;
  if (next != tail{k}) ring{k}[head{k}] = DATA, head{k} = next;
  uint32_t sum = 0;
  window{k}[head{k} & 3] = DATA & 0xFFF;
  for (int i = 0; i < 4; i++) sum += window{k}[i];
  level{k} = sum / 4;
  DATA = level{before} * gains[mode{k}];
  events++;
}}

static void serve{k}(void) {{
  uint8_t at = tail{k};
  if (at == head{k}) return;
  mode{k} = ring{k}[at] % 8;
  tail{k} = at + 1 == {size} ? 0 : at + 1;
}}
"""


def program(count: int, has_handlers: bool) -> str:
    fields = [{"k": k, "size": 10 + 7 * k % 240, "before": (k - 1) % count,
               "name": f"Device{k}_IRQHandler" if has_handlers else f"poll{k}"} for k in range(count)]
    calls = [f"serve{k}();" if has_handlers else f"if (DATA) poll{k}();\n    serve{k}();" for k in range(count)]
    return (PRELUDE + "".join(part.format(**each) for part in (STATE, CHANNEL) for each in fields)
            + "\nint main(void) {\n  for (;;) {\n" + "".join(f"    {call}\n" for call in calls) + "  }\n}\n")


def measure(stratify: Path, source: Path) -> tuple[float, int]:
    """The seconds and the alarms."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run = subprocess.run([stratify, "check", "--format", "json", source, "--", "--target=thumbv7m-none-eabi"],
                         capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    alarms = sum(check["verdict"] in ("unproved", "violated") for check in json.loads(run.stdout)["checks"])
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, alarms


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--stratify", type=Path, default=Path(__file__).parents[1] / "build/stratify")
    parser.add_argument("--handlers", type=int, default=30)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--show", action="store_true", help="print the program with handlers")
    arguments = parser.parse_args()
    if arguments.show:
        print(program(arguments.handlers, True), end="")
        return 0
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for label, has_handlers in ((f"{arguments.handlers} handlers", True), ("main alone", False)):
            source = Path(folder, "firmware.c")
            source.write_text(program(arguments.handlers, has_handlers))
            seconds, alarms = min(measure(arguments.stratify, source) for _ in range(arguments.runs))
            print(f"{label}: {seconds:.3f} s, {alarms} alarms")
            results.append((seconds, alarms))
    print(f"ratio: {results[0][0] / results[1][0]:.1f}")
    return 1 if results[0][1] > 0 else 0


if __name__ == "__main__":
    sys.exit(main())
