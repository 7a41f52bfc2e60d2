#!/usr/bin/env python3
"""Writes random linear filters in C, asks Stratify to bound each, and runs each on its worst-case input.

Fails if a run passes a bound, or if fewer of the stable filters than --share get one. With --certify,
also if the checker of certificates confirms a bound that the run passed.
"""

import argparse
import cmath
import json
import math
import random
import re
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from harness.table import share, table

AMPLITUDE = 1000
SAMPLES = 3000
Q = 14
CERTIFIED_SHARE = 0.8

DECLARATIONS = "int input(void), button(void);\nvoid output(double);\nvolatile int dac;"
MAIN = """
int main(void) {{
  {type} y = 0;
  for (;;) {{
    int x = input() % {modulus};
    {reset}
    y = step(x);
    output(y);
    dac = (int)y;
  }}
}}
"""

HARNESS = """
#include <stdio.h>
#include <stdlib.h>
int input(void) { int x; if (scanf("%d", &x) != 1) exit(0); return x; }
int button(void) { return 0; }
void output(double y) { printf("%.17g\\n", y); }
"""


@dataclass(frozen=True)
class Design:
    """Second-order sections, each as the coefficients of its numerator and of its denominator."""

    sections: list[tuple[list[float], list[float]]]
    type: str
    saturates: bool

    def literal(self, value: float) -> str:
        return f"{value:.9e}f" if self.type == "float" else f"{value:.17e}"

    def row(self, values: list[float]) -> str:
        return "{" + ", ".join(map(self.literal, values)) + "}"

    def polynomial(self, side: int) -> list[float]:
        result = [1.0]
        for section in self.sections:
            factor = section[side]
            result = [sum(result[k - j] * factor[j] for j in range(3) if 0 <= k - j < len(result))
                      for k in range(len(result) + 2)]
        while len(result) > 2 and result[-1] == 0:
            result.pop()
        return result

    def clamp(self, name: str) -> str:
        return f"if ({name} > 30000) {name} = 30000; else if ({name} < -30000) {name} = -30000;" * self.saturates


def direct_1(d: Design) -> tuple[str, str]:
    b, a = d.polynomial(0), d.polynomial(1)
    names = [f"x{k}" for k in range(1, len(b))] + [f"y{k}" for k in range(1, len(a))]
    terms = [f"{d.literal(c)} * x{k}" for k, c in enumerate(b)]
    terms += [f"{d.literal(-c)} * s.y{k}" for k, c in enumerate(a) if k]
    total = re.sub(r"x([1-9])", r"s.x\1", " + ".join(terms))
    shifts = [f"s.{v}{k} = {f's.{v}{k - 1}' if k > 1 else v + '0'};"
              for v, count in (("x", len(b)), ("y", len(a))) for k in range(count - 1, 0, -1)]
    return (f"static struct {{ {d.type} {', '.join(names)}; }} s;\nstatic {d.type} step({d.type} x0) {{\n"
            f"  {d.type} y0 = {total};\n  {d.clamp('y0')}\n  {' '.join(shifts)}\n  return y0;\n}}",
            " ".join(f"s.{name} = 0;" for name in names))


def tables(d: Design) -> tuple[str, int]:
    b, a = d.polynomial(0), d.polynomial(1)
    n = max(len(a), len(b)) - 1
    return (f"static const {d.type} b[{n + 1}] = {d.row(b)}, a[{n + 1}] = {d.row(a)};\n"
            f"static {d.type} w[{n + 1}];\n", n)


def direct_2(d: Design) -> tuple[str, str]:
    head, n = tables(d)
    return (f"{head}static {d.type} step({d.type} x) {{\n  {d.type} y = 0;\n"
            f"  for (int k = {n}; k > 0; k--) w[k] = w[k - 1];\n"
            f"  for (int k = 1; k <= {n}; k++) x -= a[k] * w[k];\n  w[0] = x;\n"
            f"  for (int k = 0; k <= {n}; k++) y += b[k] * w[k];\n  {d.clamp('y')}\n  return y;\n}}",
            f"for (int k = 0; k <= {n}; k++) w[k] = 0;")


def transposed(d: Design) -> tuple[str, str]:
    head, n = tables(d)
    return (f"{head}static {d.type} step({d.type} x) {{\n  {d.type} y = b[0] * x + w[0];\n  {d.clamp('y')}\n"
            f"  for (int k = 1; k <= {n}; k++) w[k - 1] = b[k] * x - a[k] * y + w[k];\n  return y;\n}}",
            f"for (int k = 0; k < {n}; k++) w[k] = 0;")


def cascade(d: Design) -> tuple[str, str]:
    n = len(d.sections)
    rows = ", ".join(d.row(b + a[1:]) for b, a in d.sections)
    return (f"static const {d.type} c[{n}][5] = {{{rows}}};\nstatic struct section {{ {d.type} s1, s2; }} state[{n}];\n"
            f"static {d.type} step({d.type} x) {{\n  for (int k = 0; k < {n}; k++) {{\n"
            f"    struct section *s = &state[k];\n    {d.type} y = c[k][0] * x + s->s1;\n    {d.clamp('y')}\n"
            "    s->s1 = c[k][1] * x - c[k][3] * y + s->s2;\n    s->s2 = c[k][2] * x - c[k][4] * y;\n"
            "    x = y;\n  }\n  return x;\n}",
            f"for (int k = 0; k < {n}; k++) state[k].s1 = state[k].s2 = 0;")


def state_space(d: Design) -> tuple[str, str]:
    n = 2 * len(d.sections)
    matrix = [[0.0] * n for _ in range(n)]
    for k, (_, a) in enumerate(d.sections):
        root = cmath.sqrt(a[1] * a[1] / 4 - a[2])
        matrix[2 * k][2 * k:2 * k + 2] = [-a[1] / 2 + root.real, -root.imag]
        matrix[2 * k + 1][2 * k:2 * k + 2] = [root.imag, -a[1] / 2 - root.real]
        if k:
            matrix[2 * k][2 * k - 1] = 0.25
    gains = [value for b, _ in d.sections for value in b[:2]]
    return (f"static const {d.type} A[{n}][{n}] = {{{', '.join(map(d.row, matrix))}}};\n"
            f"static const {d.type} B[{n}] = {d.row(gains)}, C[{n}] = {d.row([1 / (k + 1) for k in range(n)])};\n"
            f"static {d.type} s[{n}];\nstatic {d.type} step({d.type} x) {{\n  {d.type} next[{n}], y = 0;\n"
            f"  for (int i = 0; i < {n}; i++) {{\n    next[i] = B[i] * x;\n"
            f"    for (int j = 0; j < {n}; j++) next[i] += A[i][j] * s[j];\n  }}\n"
            f"  for (int i = 0; i < {n}; i++) s[i] = next[i], y += C[i] * s[i];\n  {d.clamp('y')}\n  return y;\n}}",
            f"for (int k = 0; k < {n}; k++) s[k] = 0;")


def fixed_point(d: Design) -> tuple[str, str]:
    n = len(d.sections)
    rows = ", ".join("{" + ", ".join(str(round(value * 2**Q)) for value in b + a[1:]) + "}" for b, a in d.sections)
    return (f"static const long long c[{n}][5] = {{{rows}}};\nstatic int s[{n}][4];\n"
            f"static int step(int x) {{\n  x *= 16;\n  for (int k = 0; k < {n}; k++) {{\n"
            "    long long sum = c[k][0] * x + c[k][1] * s[k][0] + c[k][2] * s[k][1];\n"
            f"    int y = (int)((sum - c[k][3] * s[k][2] - c[k][4] * s[k][3]) >> {Q});\n    {d.clamp('y')}\n"
            "    s[k][1] = s[k][0], s[k][0] = x, s[k][3] = s[k][2], s[k][2] = y;\n    x = y;\n  }\n  return x;\n}",
            f"for (int k = 0; k < {n}; k++) s[k][0] = s[k][1] = s[k][2] = s[k][3] = 0;")


FORMS: list[Callable[[Design], tuple[str, str]]] = [direct_1, direct_2, transposed, cascade, state_space, fixed_point]


def section(dice: random.Random, order: int, radius: float) -> tuple[list[float], list[float]]:
    """Scaled so that its largest gain over all frequencies is about one."""
    a = ([1, -2 * radius * math.cos(dice.uniform(0.05, 3.1)), radius**2] if order == 2
         else [1, dice.choice([-1, 1]) * radius, 0])
    b = [1, dice.uniform(-2, 2), dice.uniform(-1, 1) if order == 2 else 0]
    points = [cmath.exp(-1j * math.pi * k / 200) for k in range(201)]
    gain = max(abs((b[0] + b[1] * z + b[2] * z * z) / (a[0] + a[1] * z + a[2] * z * z)) for z in points)
    return [value / gain for value in b], a


def program(seed: int) -> tuple[str, str, bool]:
    """The form, the text, and whether the filter is stable."""
    dice = random.Random(seed)
    form = FORMS[seed % len(FORMS)]
    order, is_stable = dice.randint(1, 8), dice.random() < 0.85
    radii = [dice.choice([dice.uniform(0.3, 0.99), 0.99]) for _ in range((order + 1) // 2)]
    if not is_stable:
        radii[dice.randrange(len(radii))] = dice.uniform(1.005, 1.2)
    sections = [section(dice, min(2, order - 2 * k), radius) for k, radius in enumerate(radii)]
    kind = "int" if form is fixed_point else dice.choice(["float", "double"])
    text, reset = form(Design(sections, kind, is_stable and dice.random() < 0.25))
    main = MAIN.format(type=kind, modulus=AMPLITUDE + 1, reset=f"if (button()) {{ {reset} }}" * (dice.random() < 0.3))
    return form.__name__, f"{DECLARATIONS}\n{text}\n{main}", is_stable


def bound_of(stratify: Path, source: Path) -> float | None:
    report = json.loads(subprocess.run([stratify, "invariants", source, "--format", "json", "--quiet"],
                                       capture_output=True, check=False).stdout)
    main = next(function for function in report["functions"] if function["name"] == "main")
    text = str(main["loops"][0]["invariant"])
    low, high = re.search(r"([-+.e\d]+) <= y\b", text), re.search(r"\by <= ([-+.e\d]+)", text)
    bound = max(abs(float(low[1])), abs(float(high[1]))) if low and high else math.inf
    return bound if bound < 1e9 else None


def peak_of(source: Path, harness: Path) -> float:
    """The worst input has the signs of the response to an impulse, backwards."""
    binary = source.with_suffix("")
    subprocess.run(["cc", "-w", "-fwrapv", source, harness, "-o", binary], check=True)

    def run(inputs: list[int]) -> list[float]:
        output = subprocess.run([binary], input=" ".join(map(str, inputs)), capture_output=True, text=True, check=True)
        return [float(line) for line in output.stdout.split()]

    response = run([AMPLITUDE] + [0] * SAMPLES)
    worst = [AMPLITUDE if value >= 0 else -AMPLITUDE for value in reversed(response)]
    return max(math.inf if math.isnan(value) else abs(value) for value in run(worst + [-x for x in worst]))


def with_limit(source: Path, limit: float) -> Path:
    """A copy that asserts the limit on its output."""
    copy = source.with_name("limited.c")
    claim = f"assert({-limit!r} < y && y < {limit!r});"
    copy.write_text("#include <assert.h>\n" + source.read_text().replace("output(y);", claim))
    return copy


def is_certified(stratify: Path, source: Path) -> bool:
    """Whether all checks are proved, and the certificate covers them."""
    run = subprocess.run([stratify, "check", source, "--certify", "--no-counterexamples", "--format", "json"],
                         capture_output=True, check=False)
    certificate = json.loads(run.stdout)["certificate"]
    return run.returncode == 0 and not any(certificate[count] for count in ("invalid", "undecided", "uncovered"))


def is_confirmed(stratify: Path, source: Path) -> bool:
    """Whether the checker would confirm the assertion, if the analysis called it proved."""
    run = subprocess.run([stratify.with_name("stratify-ir"), "signals", source], capture_output=True, check=True)
    return b"assertion" not in run.stdout


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stratify", type=Path, default=Path(__file__).parents[1] / "build/stratify")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--share", type=float, default=0.95)
    parser.add_argument("--certify", action="store_true",
                        help="also certify each bound, widened by 1%%, and try the checker on one that is too tight")
    parser.add_argument("--show", type=int, metavar="SEED", help="print one program")
    arguments = parser.parse_args()
    if arguments.show is not None:
        print(program(arguments.show)[1])
        return 0
    ratios: dict[str, list[float | None]] = {form.__name__: [] for form in FORMS}
    certified: Counter[str] = Counter()
    passed = unstable = 0
    with tempfile.TemporaryDirectory() as folder:
        source, harness = Path(folder, "filter.c"), Path(folder, "harness.o")
        subprocess.run(["cc", "-x", "c", "-c", "-", "-o", harness], input=HARNESS, text=True, check=True)
        for seed in range(arguments.first, arguments.first + arguments.count):
            form, text, is_stable = program(seed)
            source.write_text(text)
            bound = bound_of(arguments.stratify, source)
            ratio = None
            if bound is not None:
                peak = peak_of(source, harness)
                ratio = bound / peak
                if arguments.certify and is_confirmed(arguments.stratify, with_limit(source, peak)):
                    print(f"seed {seed}, {form}: the checker confirms a bound that a run passed", flush=True)
                    passed += 1
                if arguments.certify and is_stable:
                    is_covered = is_certified(arguments.stratify, with_limit(source, 1.01 * bound))
                    certified.update([form, "all"] * is_covered)
                    if not is_covered:
                        print(f"seed {seed}, {form}: not certified", flush=True)
            passed += ratio is not None and ratio < 1
            unstable += not is_stable
            if is_stable:
                ratios[form].append(ratio)
            if (ratio is not None and ratio < 1) or (is_stable and (ratio is None or ratio > 2)):
                print(f"seed {seed}, {form}: bound {bound}, ratio to the peak {ratio}", flush=True)
    ratios["all"] = [ratio for each in ratios.values() for ratio in each]
    found = {form: [ratio for ratio in each if ratio is not None] for form, each in ratios.items()}
    print(table(["form", "stable and bounded", "median ratio", "within a factor of two", "worst ratio", "certified"],
                [[form, share(len(each), len(ratios[form])), statistics.median(each),
                  sum(ratio <= 2 for ratio in each), max(each), certified[form] if arguments.certify else "-"]
                 for form, each in found.items() if each]))
    print(f"{unstable} more were unstable. {passed} runs passed their bound.")
    is_uncovered = arguments.certify and certified["all"] < CERTIFIED_SHARE * len(found["all"])
    return int(passed > 0 or is_uncovered or len(found["all"]) < arguments.share * len(ratios["all"]))


if __name__ == "__main__":
    sys.exit(main())
