#!/usr/bin/env python3
"""Tests verdicts against execution, on random programs.

A line `?EXPRESSION` of a program is a probe. The program is run to see the values there, and is then analysed with each
probe asserting that one of those cannot occur. A line `!CONDITION ! READ` says that the read is an error whenever the
condition holds. Each probe that a run has reached must get an alarm, so a wrong `unreachable` is found too. So must
each line that starts with `AT(`, if a run has seen it race.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from types import ModuleType

import cursor_programs
import handler_programs
import memory_programs
import task_programs

FAMILIES = {"memory": memory_programs, "cursors": cursor_programs, "handlers": handler_programs,
            "tasks": task_programs}
RECORDER = """\
#include <stdio.h>
#include <stdlib.h>
#define SEEN(line, value) printf("%d %ld\\n", line, (long)(value))
"""


def observe(family: ModuleType, lines: list[str], compiler: str, folder: Path) -> dict[int, list[int]]:
    """The values at each probe that is reached, by line."""
    def native(number: int, line: str) -> str:
        if line[0] == "!":
            return f"if ({line[1:].partition(' ! ')[0]}) SEEN({number}, 0);"
        return f"SEEN({number}, {line[1:]});" if line[0] == "?" else line.replace("@", "point();")

    text = "\n".join(native(number, line) for number, line in enumerate(lines, start=1))
    text = RECORDER + getattr(family, "NATIVE", "") + text.replace("int main(", "int program_main(")
    (folder / "run.c").write_text(text + "\n" + family.HARNESS)
    subprocess.run([compiler, "-w", "-fno-strict-aliasing", "run.c", "-o", "run"], cwd=folder, check=True)
    values: dict[int, set[int]] = {}
    for line in set(subprocess.run([folder / "run"], check=True, capture_output=True, text=True).stdout.splitlines()):
        values.setdefault(int(line.split()[0]), set()).add(int(line.split()[1]))
    return {number: sorted(seen) for number, seen in sorted(values.items())}


def alarm_lines(source: Path, family: ModuleType, arguments: argparse.Namespace) -> set[tuple[int, bool]]:
    """Each with whether the alarm is of a race."""
    if arguments.stage:
        command = [arguments.build / "stratify-ir", arguments.stage, source, "--", *family.FLAGS]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        return {(int(line), False) for line in re.findall(r"\.c:(\d+): ", output)}
    command = [arguments.build / "stratify", "check", "--format", "json", "--no-counterexamples", "--effort",
               arguments.effort, *getattr(family, "OPTIONS", []), source, "--", *family.FLAGS]
    report = json.loads(subprocess.run(command, capture_output=True, text=True, check=False).stdout)
    return {(check["line"], check["kind"] == "race") for check in report["checks"]
            if check["verdict"] in ("unproved", "violated")}


def wrong_proofs(seed: int, arguments: argparse.Namespace, folder: Path) -> list[str]:
    family = FAMILIES[arguments.family]
    lines = family.program(seed)
    values = observe(family, lines, arguments.compiler, folder)
    choose = random.Random(seed)

    def analysed(number: int, line: str) -> str:
        if line[0] == "!":
            return f"if (input()) {{ volatile int sink = {line.partition(' ! ')[2]}; }}"
        if line[0] != "?":
            return line.replace("@", "")
        seen = values.get(number, [0])
        value = choose.choice([seen[0], seen[-1], choose.choice(seen)])
        return f"if (input()) assert((long long)({line[1:]}) != {value});"

    lines = [analysed(number, line) for number, line in enumerate(lines, start=1)]
    source = folder / f"seed{seed}.c"
    source.write_text("\n".join(lines) + "\n")
    alarms = alarm_lines(source, family, arguments)
    wanted = [(number, lines[number - 1].startswith("AT(")) for number in values]
    return [f"seed {seed}: line {number} has no alarm: {lines[number - 1]}" for number, is_race in wanted
            if (number, is_race) not in alarms and not (is_race and arguments.stage)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("--build", type=Path, default=Path(__file__).resolve().parents[2] / "build")
    parser.add_argument("--compiler", default="cc")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=5)
    parser.add_argument("--effort", default="2")
    parser.add_argument("--values-only", dest="stage", action="store_const", const="values",
                        help="leave out the relational strata, which is quicker")
    parser.add_argument("--rare-plans", dest="stage", action="store_const", const="plans",
                        help="test the rounds that only large programs get to")
    parser.add_argument("--replay", dest="stage", action="store_const", const="replay",
                        help="test the replay of certificates in place of the analysis")
    parser.add_argument("--stop", action="store_true", help="at the first program with a wrong proof")
    parser.add_argument("--keep", type=Path, help="a folder to leave the programs in")
    arguments = parser.parse_args()
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(arguments.first, arguments.first + arguments.count):
            for problem in wrong_proofs(seed, arguments, arguments.keep or Path(scratch)):
                print(problem, flush=True)
                failures += 1
            if failures and arguments.stop:
                break
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
