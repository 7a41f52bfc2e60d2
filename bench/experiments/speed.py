"""Whole analyses, side by side."""

import tempfile
from pathlib import Path

from harness.analyser import Run
from harness.corpus import Program
from harness.table import table

from .study import NO_CORPUS, Study, bare, time_outs, time_ratio


def polyhedra(study: Study) -> str:
    """Native polyhedra against PPL, and strata against classic"""
    suites = study.named("tacle-kernel", "polybench")
    if not suites:
        return NO_CORPUS
    sides = (bare("restricted"), bare("classic"), (*bare("restricted"), "--backend", "ppl"))
    restricted, classic, ppl = zip(*(
        [study.analyser.quickest("invariants", program, [*suite.checks, *options], suite.limit) for options in sides]
        for suite in suites for program in suite.programs))
    return table(["analysis time of", "over that of", "programs", "geometric mean", "time-outs"], [
        ["`restricted`, PPL", "`restricted`, native", len(ppl), time_ratio(ppl, restricted),
         f"{time_outs(ppl)} and {time_outs(restricted)}"],
        ["`restricted`, native", "`classic`, native", len(classic), time_ratio(restricted, classic),
         f"{time_outs(restricted)} and {time_outs(classic)}"]])


def many_loops(count: int) -> str:
    """One function. Each loop has variables of its own, and an access that takes a relation to prove."""
    loops = "".join(f"  int n{k} = input();\n"
                    f"  if (n{k} >= 0 && n{k} <= 1000)\n"
                    f"    for (int i{k} = 0, j{k} = n{k}; i{k} < n{k}; i{k}++) cells[--j{k}] = 1;\n"
                    for k in range(count))
    return f"int input(void);\nchar cells[1000];\nint main(void) {{\n{loops}}}\n"


def many_functions(count: int) -> str:
    functions = "".join(f"static void fill{k}(int n) {{\n"
                        f"  if (n < 0 || n > {500 + k}) return;\n"
                        "  for (int a = 0, left = n; a < n; a++, left--)\n"
                        "    for (int b = a, rest = left; b < n; b++, rest--)\n"
                        "      for (int c = b, free = rest; c < n; c++) cells[--free] = 1;\n"
                        "}\n" for k in range(count))
    calls = "".join(f"  fill{k}(input());\n" for k in range(count))
    return f"int input(void);\nchar cells[1000];\n{functions}int main(void) {{\n{calls}}}\n"


def quickest(study: Study, source: str, jobs: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        program = Program("generated", (Path(folder, "generated.c"),))
        program.files[0].write_text(source)
        return study.analyser.quickest("check", program, ["--jobs", str(jobs)], study.kernels.limit)


def scaling(study: Study) -> str:
    """Cost against size, and against threads"""
    runs = {"100 loops": quickest(study, many_loops(100), 1),
            "1,000 loops": quickest(study, many_loops(1000), 1),
            "200 functions, one thread": quickest(study, many_functions(200), 1),
            "200 functions, two threads": quickest(study, many_functions(200), 2)}
    small, large, one, two = runs.values()
    rows = [[name, run.status.value, len(run.checks), f"{run.analysis_seconds:.3f}", round(run.process.peak_mib)]
            for name, run in runs.items()]
    text = table(["program", "outcome", "checks", "analysis seconds", "peak MiB"], rows)
    if small.report and large.report:
        text += (f"\nTen times the loops take {time_ratio([large], [small]):.1f} times the time and "
                 f"{large.process.peak_mib / small.process.peak_mib:.1f} times the memory.\n")
    if one.report and two.report:
        text += f"\nTwo threads are {time_ratio([one], [two]):.2f} times as fast as one.\n"
    return text
