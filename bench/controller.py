#!/usr/bin/env python3
"""Writes a controller in the style of generated code, or times Stratify on two sizes of it.

Each block reads the sensors or earlier blocks. Each output is scaled to fill a good part of a short, so it is
only proved with a bound near the true one.
"""

import argparse
import math
import random
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

SENSORS = 8
LOOK_UP = """
static float look1_binlc(float u, const float bp[], const float table[], unsigned max_index) {
  float frac;
  unsigned left;
  if (u <= bp[0]) {
    left = 0U;
    frac = 0.0F;
  } else if (u < bp[max_index]) {
    unsigned right = max_index;
    unsigned middle = max_index >> 1U;
    left = 0U;
    while (right - left > 1U) {
      if (u < bp[middle]) {
        right = middle;
      } else {
        left = middle;
      }
      middle = (right + left) >> 1U;
    }
    frac = (u - bp[left]) / (bp[left + 1U] - bp[left]);
  } else {
    left = max_index - 1U;
    frac = 1.0F;
  }
  return (table[left + 1U] - table[left]) * frac + table[left];
}
"""


class Model:
    """Every signal is designed to stay within `size`."""

    size = 100.0

    def __init__(self, seed: int) -> None:
        self.dice = random.Random(seed)
        self.signals = [f"rtU.sensor[{k}]" for k in range(SENSORS)]
        self.constants: list[str] = []
        self.state: list[str] = []
        self.step: list[str] = []
        self.update: list[str] = []

    def source(self) -> str:
        return self.dice.choice(self.signals[-12:])

    def delay(self, name: str, next_value: str) -> str:
        self.state.append(f"float {name};")
        self.update.append(f"rtDW.{name} = {next_value};")
        return f"rtDW.{name}"

    def lag(self, y: str, n: int) -> None:
        old = self.delay(f"Lag{n}_DSTATE", y)
        self.step.append(f"{y} = ({self.source()} - {old}) * {self.dice.uniform(0.01, 0.5):.4f}F + {old};")

    def second_order(self, y: str, n: int) -> None:
        radius, angle = self.dice.uniform(0.6, 0.97), self.dice.uniform(0.1, 1.5)
        a1, a2 = 2 * radius * math.cos(angle), -radius * radius
        response = [0.0, 0.0, 1.0]
        for _ in range(2000):
            response.append(a1 * response[-1] + a2 * response[-2])
        gain = 0.25 / sum(abs(value) for value in response)
        w = f"rtDW.Filter{n}_states"
        self.state.append(f"float Filter{n}_states[2];")
        self.step += [f"float tmp{n} = ({self.source()} + {a1:.6f}F * {w}[0]) + {a2:.6f}F * {w}[1];",
                      f"{y} = ({gain:.6f}F * tmp{n} + {2 * gain:.6f}F * {w}[0]) + {gain:.6f}F * {w}[1];",
                      "if (rtU.reset) {", f"  {w}[0] = 0.0F;", f"  {w}[1] = 0.0F;",
                      "} else {", f"  {w}[1] = {w}[0];", f"  {w}[0] = tmp{n};", "}"]

    def rate_limiter(self, y: str, n: int) -> None:
        old, u, rate = self.delay(f"PrevY{n}", y), self.source(), self.dice.uniform(0.5, 5)
        self.step += [f"float rate{n} = {u} - {old};", f"if (rate{n} > {rate:.2f}F) {{",
                      f"  {y} = {old} + {rate:.2f}F;",
                      f"}} else if (rate{n} < -{rate:.2f}F) {{", f"  {y} = {old} - {rate:.2f}F;",
                      "} else {", f"  {y} = {u};", "}"]

    def pi_controller(self, y: str, n: int) -> None:
        self.state.append(f"float Integrator{n}_DSTATE;")
        old = f"rtDW.Integrator{n}_DSTATE"
        self.step += [f"float error{n} = {self.source()} - {self.source()};",
                      f"float next{n} = {old} + {self.dice.uniform(0.001, 0.05):.4f}F * error{n};",
                      f"float sum{n} = 0.1F * error{n} + next{n};",
                      f"if (sum{n} >= -55.0F && sum{n} <= 55.0F) {{", f"  {old} = next{n};", "}",
                      f"{y} = 0.1F * error{n} + {old};"]

    def look_up(self, y: str, n: int) -> None:
        points = sorted(self.dice.sample(range(-100, 100), self.dice.randint(4, 12)))
        for name, values in (("bp", points), ("table", [self.dice.randint(-99, 99) for _ in points])):
            self.constants.append(f"static const float {name}{n}[] = {{{', '.join(f'{v}.0F' for v in values)}}};")
        self.step.append(f"{y} = look1_binlc({self.source()}, bp{n}, table{n}, {len(points) - 1}U);")

    def saturation(self, y: str, n: int) -> None:
        self.step += [f"{y} = {self.dice.uniform(1, 4):.2f}F * {self.source()} + {self.source()};",
                      f"if ({y} > 100.0F) {{", f"  {y} = 100.0F;",
                      f"}} else if ({y} < -100.0F) {{", f"  {y} = -100.0F;", "}"]

    def mode_switch(self, y: str, n: int) -> None:
        old = self.delay(f"Hold{n}_DSTATE", y)
        self.step += ["switch (rtDW.mode) {", " case 0:", f"  {y} = 0.0F;", "  break;", " case 1:",
                      f"  {y} = 0.5F * ({self.source()} + {self.source()});", "  break;", " default:",
                      f"  {y} = {old};", "  break;", "}"]

    def delay_line(self, y: str, n: int) -> None:
        self.state.append(f"float Delay{n}_DSTATE[4];")
        line = f"rtDW.Delay{n}_DSTATE"
        self.step.append(f"{y} = 0.5F * ({line}[0] - {line}[2]);")
        self.update += ["for (int i = 0; i < 3; i++) {", f"  {line}[i] = {line}[i + 1];", "}",
                        f"{line}[3] = {self.source()};"]

    def text(self, blocks: int) -> str:
        kinds = [self.lag, self.second_order, self.rate_limiter, self.pi_controller, self.look_up, self.saturation,
                 self.mode_switch, self.delay_line]
        for n in range(blocks):
            kind, y = self.dice.choice(kinds), f"rtb_Block{n}"
            self.step += ["", f"/* Block {n}: {kind.__name__.replace('_', ' ')} */", f"float {y};"]
            kind(y, n)
            self.step.append(f"rtY.out[{n}] = (short)({y} * {20000 / self.size:.1f}F);")
            self.signals.append(y)
        lines = ["extern int read_adc(void);", *self.constants, "static struct {", "  int mode;",
                 *(f"  {field}" for field in self.state), "} rtDW;",
                 f"static struct {{ float sensor[{SENSORS}]; int reset, advance; }} rtU;",
                 f"static volatile struct {{ short out[{blocks}]; }} rtY;", LOOK_UP, "static void model_step(void) {",
                 "  if (rtU.advance) {", "    rtDW.mode = rtDW.mode < 2 ? rtDW.mode + 1 : 0;", "  }",
                 *(f"  {line}".rstrip() for line in self.step + [""] + self.update), "}", "",
                 "int main(void) {", "  for (;;) {",
                 f"    for (int k = 0; k < {SENSORS}; k++)",
                 "      rtU.sensor[k] = (float)((read_adc() & 4095) - 2048) * 0.048F;",
                 "    rtU.reset = read_adc() & 1;", "    rtU.advance = read_adc() & 1;",
                 "    model_step();", "  }", "}"]
        return "\n".join(lines) + "\n"


def timed(command: list[str | Path]) -> tuple[float, subprocess.CompletedProcess[str]]:
    """The processor time of a run, and its result."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, run


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stratify", type=Path, default=Path(__file__).parents[1] / "build/stratify")
    parser.add_argument("--blocks", type=int, nargs="+", default=[170, 1700])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--effort", help="in place of the default")
    parser.add_argument("--repeat", type=int, default=5, help="take the median of so many runs")
    parser.add_argument("--certify", action="store_true", help="also have each result certified")
    parser.add_argument("--show", action="store_true", help="print the first program")
    arguments = parser.parse_args()
    if arguments.show:
        print(Model(arguments.seed).text(arguments.blocks[0]), end="")
        return 0
    options = ["--certify"] * arguments.certify + (["--effort", arguments.effort] if arguments.effort else [])
    texts = [Model(arguments.seed).text(blocks) for blocks in arguments.blocks]
    with tempfile.TemporaryDirectory() as folder:
        sources = [Path(folder, f"controller{blocks}.c") for blocks in arguments.blocks]
        for source, text in zip(sources, texts):
            source.write_text(text)
        # The sizes take turns, so that a busy spell slows them alike.
        rounds = [[timed([arguments.stratify, "check", source, *options]) for source in sources]
                  for _ in range(arguments.repeat)]
    times = [statistics.median(seconds for seconds, _ in runs) for runs in zip(*rounds)]
    for blocks, text, seconds, (_, run) in zip(arguments.blocks, texts, times, rounds[0]):
        summary = " ".join(line for line in run.stdout.splitlines() if re.match(r"\d+ checks|Certificate", line))
        print(f"{blocks} blocks, {len(text.splitlines())} lines, {seconds:.2f} s: {summary}")
    if len(times) > 1:
        print(f"{arguments.blocks[-1] / arguments.blocks[0]:.1f} times the blocks took "
              f"{times[-1] / times[0]:.1f} times the processor time.")
    return int(any(run.returncode for _, run in rounds[0]))


if __name__ == "__main__":
    sys.exit(main())
