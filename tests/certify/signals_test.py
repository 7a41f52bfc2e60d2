#!/usr/bin/env python3
"""Tests the checker's own proofs about signals, by claiming that every check of a program is proved.

In the cases of control code, it must confirm all but the real errors, and leave no verdict uncovered. Random
controllers are run, and then assert at each probe that the extremes seen there do not occur; it must confirm
none of those.
"""

import argparse
import json
import math
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

CASES = Path(__file__).parents[1] / "cases/control"

# Each run gives each sensor a square wave or noise, and ends at its first error.
RECORDER = r"""
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
static double low[500], high[500];
static int seen[500], period[16], calls[16], steps;
static sigjmp_buf end;
static void stop(int number) { siglongjmp(end, 1); }
static int sensor(int k) {
  if (++steps > 4000) stop(0);
  int bit = period[k] ? calls[k]++ / period[k] % 2 : rand() % 2;
  return period[k] == 0 && rand() % 2 ? rand() - RAND_MAX / 2 : bit ? 99999 : -100000 + 1;
}
static void probe(int line, double value) {
  if (!seen[line]++) low[line] = high[line] = value;
  if (value < low[line]) low[line] = value;
  if (value > high[line] || value != value) high[line] = value;
}
static void program(void);
int main(void) {
  static const int periods[] = {0, 1, 2, 3, 5, 9, 40, 300, 9999, 9999};
  signal(SIGILL, stop), signal(SIGTRAP, stop);
  for (volatile int run = 0; run < 300; run++) {
    for (int k = 0; k < 16; k++) period[k] = periods[rand() % 10], calls[k] = rand() % 2 * period[k];
    steps = 0;
    if (!sigsetjmp(end, 1)) program();
  }
  for (int line = 0; line < 500; line++)
    if (seen[line]) printf("%d %a %a\n", line, low[line], high[line]);
}
"""


class Controller:
    """Blocks that mostly read earlier ones, and sometimes later ones. A line `?NAME` is a probe."""

    def __init__(self, seed: int) -> None:
        self.dice = random.Random(seed)
        self.type = self.dice.choice(["float", "float", "double", "int", "short"])
        self.is_real = self.type in ("float", "double")
        self.count = self.dice.randint(1, 4)
        self.state: list[str] = []
        self.at = 0

    def sensor(self) -> str:
        return f"(sensor({self.dice.randrange(4)}) % {self.dice.choice([10, 100, 1000, 10000])})"

    def flag(self) -> str:
        return f"sensor({self.dice.randrange(4, 8)}) > 0"

    def source(self) -> str:
        chance = self.dice.random()
        if chance < 0.12:
            return f"y{self.dice.randrange(self.count)}"
        if chance < 0.6 and self.at > 0:
            return f"y{self.dice.randrange(self.at)}"
        return f"({self.sensor()} + {self.dice.choice([0, 0, 7, -300])})"

    def times(self, gain: float, value: str) -> str:
        if self.is_real:
            return f"{gain:.5f}{'f' * (self.type == 'float')} * {value}"
        return f"({round(gain * 64)} * {value} {self.dice.choice(['>> 6', '/ 64'])})"

    def variable(self, length: int = 0) -> str:
        name = f"s{len(self.state)}"
        start = self.dice.choice([0, 0, 0, 50, -3])
        self.state.append(f"{self.type} {name}[{length}] = {{0}};" if length else f"{self.type} {name} = {start};")
        return name

    def limit(self) -> int:
        return self.dice.choice([1, 3, 50, 400, 20000])

    def lag(self, y: str) -> list[str]:
        return [f"{y} += {self.times(self.dice.uniform(0.02, 2.05), f'(u - {y})')};"]

    def changing_lag(self, y: str) -> list[str]:
        most = self.dice.choice([128, 256, 400])
        return [f"{y} += (({self.type})(sensor(8) & 255) {'/' if self.is_real else '%'} {most}) * (u - {y});"]

    def section(self, y: str) -> list[str]:
        a, b = self.variable(), self.variable()
        radius = self.dice.uniform(0.3, 1.02)
        angle = self.dice.choice([0, math.pi / 2, math.pi, self.dice.uniform(0, 3)])
        step = f"{self.type} w = u + {self.times(2 * radius * math.cos(angle), a)} + {self.times(-radius**2, b)};"
        return [step, *self.clamp("w") * (self.dice.random() < 0.3),
                f"{y} = {self.times(0.5, 'w')} + {self.times(self.dice.uniform(-1, 1), a)};", f"{b} = {a}, {a} = w;",
                self.dice.choice(["", "", f"if ({self.flag()}) {a} = {b} = 0;", f"if ({self.flag()}) {b} = u;"])]

    def clamp(self, name: str) -> list[str]:
        high, low = self.limit(), -self.limit()
        return [f"if ({name} > {high}) {name} = {high}; else if ({name} <= {low}) {name} = {low};"]

    def rate_limiter(self, y: str) -> list[str]:
        rate = self.limit()
        return [f"{self.type} d = u - {y};", *self.dice.choice([
            [*self.clamp("d"), f"{y} += d;"],
            [f"{y} = d > {rate} ? {y} + {self.dice.choice([rate, 2 * rate])} : d < -{rate} ? {y} - {rate} : u;"]])]

    def integrator(self, y: str) -> list[str]:
        return [f"{self.type} next = {y} + {self.times(0.1, 'u')}, out = next + {self.times(0.5, 'u')};",
                f"if (out >= -{self.limit()} && out < {self.limit()}) {y} = next;"]

    def window(self, y: str) -> list[str]:
        length = self.dice.choice([2, 4, 100])
        ring, at = self.variable(length), f"at{self.at}"
        self.state.append(f"int {at} = 0;")
        return [f"{y} += u - {ring}[{self.dice.choice([at, at, at, '0'])}];", f"{ring}[{at}] = u;",
                f"{at} = ({at} + 1) % {length};", self.dice.choice(["", "", f"if ({self.flag()}) {y} = 0;"])]

    def line(self, y: str) -> list[str]:
        line = self.variable(4)
        return [f"{y} {self.dice.choice(['=', '+='])} u - {line}[{self.dice.choice([1, 3])}];",
                f"for (int k = 3; k > 0; k--) {line}[k] = {line}[k - 1];", f"{line}[0] = u;"]

    def ratio(self, y: str) -> list[str]:
        return [f"{self.type} v = {self.source()}, w = {self.source()};",
                f"if (v < w && {self.dice.choice(['v <= u && u <= w', 'u <= w', 'v <= u'])})",
                f"  {y} = {self.dice.choice(['(u - v)', '(u - v) * 10', '(v - u)'])} / (w - v);"]

    def look_up(self, y: str) -> list[str]:
        points = ", ".join(map(str, sorted(self.dice.sample(range(-120, 120), 4))))
        values = ", ".join(str(self.dice.randint(-99, 99)) for _ in range(4))
        return [f"static const {self.type} at[] = {{{points}}}, to[] = {{{values}}};", "int k = 0;",
                "while (k < 2 && u > at[k + 1]) k++;",
                f"{y} = to[k] + (to[k + 1] - to[k]) * ((u - at[k]) / (at[k + 1] - at[k]));"]

    def lines(self) -> list[str]:
        kinds = [self.lag, self.changing_lag, self.section, self.section, self.rate_limiter, self.integrator,
                 self.window, self.line, self.ratio, self.look_up]
        body = []
        for self.at in range(self.count):
            around = self.dice.choice(["", "", "", f"if ({self.flag()})", "for (int n = sensor(9) & 31; n > 0; n--)"])
            body += [around + "{", f"{self.type} u = {self.source()};", *self.dice.choice(kinds)(f"y{self.at}"), "}",
                     f"?y{self.at}"]
        outputs = [f"{self.type} y{at} = 0;" for at in range(self.count)]
        return ["static void program(void) {", *outputs, *self.state, "for (;;) {", "sensor(15);", *body,
                f"?y0 - y{self.count - 1}", "}", "}"]


def left_lines(stratify_ir: Path, source: Path) -> set[int]:
    output = subprocess.run([stratify_ir, "signals", source], capture_output=True, text=True, check=True).stdout
    return {int(line) for line in re.findall(r"\.c:(\d+): ", output)}


def faults_of_case(stratify_ir: Path, case: Path) -> list[str]:
    failing = {number for number, line in enumerate(case.read_text().splitlines(), start=1) if "// FAILS" in line}
    left = left_lines(stratify_ir, case)
    wrong = failing - left if "-broken" in case.name else left
    faults = [f"{case.name}:{line} is {'not ' * (line in left)}confirmed" for line in sorted(wrong)]
    command = [str(stratify_ir.with_name("stratify")), "check", "--certify", "--no-counterexamples", "--format", "json"]
    certificate = json.loads(subprocess.run([*command, case], capture_output=True, check=False).stdout)["certificate"]
    return faults + [f"{case.name}: {certificate[count]} {count}" for count in ("invalid", "undecided", "uncovered")
                     if certificate[count]]


def extremes(lines: list[str], compiler: str, folder: Path) -> dict[int, tuple[float, float]]:
    text = "\n".join(f"probe({at}, {line[1:]});" if line[:1] == "?" else line for at, line in enumerate(lines))
    (folder / "run.c").write_text(RECORDER + text)
    subprocess.run([compiler, "-w", "-ffp-contract=off", "-fsanitize=undefined,float-cast-overflow",
                    "-fsanitize-undefined-trap-on-error", "run.c", "-o", "run"], cwd=folder, check=True)
    output = subprocess.run([folder / "run"], capture_output=True, text=True, check=True).stdout
    return {int(at): (float.fromhex(low), float.fromhex(high)) for at, low, high in map(str.split, output.splitlines())}


def judge_random(seed: int, arguments: argparse.Namespace, folder: Path) -> tuple[list[str], int, int]:
    """The faults; and of the bounds at twice the extremes, how many are confirmed and how many there are."""
    lines = Controller(seed).lines()
    seen = extremes(lines, arguments.compiler, folder)
    text = ["#include <assert.h>", "int sensor(int), flag(void);"]
    false, generous = set(), set()
    for at, line in enumerate(lines):
        if line[:1] != "?":
            text.append(line)
        elif at in seen:
            value, (low, high) = f"(double)({line[1:]})", seen[at]
            claims = [f"{value} > {low.hex()}", f"{value} < {high.hex()}"]
            for claim in claims if math.isfinite(high - low) else [f"{value} - {value} == 0"]:
                text.append(f"if (flag()) assert({claim});")
                false.add(len(text))
            if math.isfinite(4 * (high - low)):
                text.append(f"if (flag()) assert({value} <= {(high + (high - low) + 1).hex()});")
                generous.add(len(text))
    source = folder / f"seed{seed}.c"
    source.write_text("\n".join(text) + "\nint main(void) { program(); }\n")
    left = left_lines(arguments.stratify_ir, source)
    faults = [f"seed {seed}: line {line} is confirmed: {text[line - 1]}" for line in sorted(false - left)]
    return faults, len(generous - left), len(generous)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stratify-ir", type=Path, default=Path(__file__).parents[2] / "build/stratify-ir")
    parser.add_argument("--compiler", default="cc")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=20)
    parser.add_argument("--keep", type=Path, help="a folder to leave the programs in")
    arguments = parser.parse_args()
    faults = [fault for case in sorted(CASES.glob("*.c")) for fault in faults_of_case(arguments.stratify_ir, case)]
    confirmed = total = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(arguments.first, arguments.first + arguments.count):
            found, some, each = judge_random(seed, arguments, arguments.keep or Path(folder))
            faults, confirmed, total = faults + found, confirmed + some, total + each
    print(*faults, f"{len(faults)} faults. {confirmed} of {total} generous bounds are confirmed.", sep="\n")
    # A checker that confirms nothing would have no fault in the random programs.
    return int(bool(faults) or 3 * confirmed < total)


if __name__ == "__main__":
    sys.exit(main())
