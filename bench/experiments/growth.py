"""What ten times the program costs, front end included, for each way in which a program grows."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from harness.analyser import Run
from harness.corpus import Program
from harness.table import table

from .study import Study

PRELUDE = "int input(void);\nextern char cells[1000];\n"
SMALL, LARGE = 200, 2000


def main_with(body: str, before: str = "") -> str:
    return f"{PRELUDE}char cells[1000];\n{before}int main(void) {{\n{body}}}\n"


def read(name: str) -> str:
    return f"  {name} = input();\n  if ({name} < 0 || {name} > 1000) return 0;\n"


def fill(name: str) -> str:
    """A loop whose access takes a relation to prove."""
    return f"  for (int i = 0, left = {name}; i < {name}; i++) cells[--left] = 1;\n"


def helper(name: str) -> str:
    return f"void {name}(int n) {{\n  if (n < 0 || n > 1000) return;\n{fill('n')}}}\n"


def each(count: int, line: Callable[[int], str]) -> str:
    return "".join(map(line, range(count)))


def live_variables(count: int) -> list[str]:
    return [main_with(each(count, lambda k: f"  int n{k};\n" + read(f"n{k}")) + each(count, lambda k: fill(f"n{k}")))]


def functions(count: int) -> list[str]:
    return [main_with(each(count, lambda k: f"  f{k}(input());\n"), each(count, lambda k: helper(f"f{k}")))]


def files(count: int) -> list[str]:
    main = main_with(each(count, lambda k: f"  f{k}(input());\n"), each(count, lambda k: f"void f{k}(int);\n"))
    return [main, *(PRELUDE + helper(f"f{k}") for k in range(count))]


def global_variables(count: int) -> list[str]:
    return [main_with(each(count, lambda k: read(f"n{k}")) + each(count, lambda k: fill(f"n{k}")),
                      each(count, lambda k: f"static int n{k};\n"))]


def call_sites(count: int) -> list[str]:
    return [main_with(each(count, lambda k: "  f(input());\n"), helper("f"))]


def initialiser(count: int) -> list[str]:
    entries = each(count, lambda k: f"  {{{k * 7 % 1000}, \"entry {k}\"}},\n")
    return [main_with(f"  for (int i = 0; i < {count}; i++) cells[entries[i].place] = entries[i].name[0];\n",
                      f"static const struct {{ int place; const char *name; }} entries[] = {{\n{entries}}};\n")]


SHAPES = (live_variables, functions, files, global_variables, call_sites, initialiser)


def measure(study: Study, sources: list[str]) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        paths = tuple(Path(folder, f"part{index}.c") for index in range(len(sources)))
        for path, source in zip(paths, sources):
            path.write_text(source)
        runs = [study.analyser.run("check", Program("generated", paths), ["--jobs", "1"], study.kernels.limit)
                for _ in range(3)]
        return min(runs, key=lambda run: run.process.seconds)


def growth(study: Study) -> str:
    """Whole runs on 2,000 of something over those on 200"""
    rows = []
    for shape in SHAPES:
        small, large = (measure(study, shape(count)) for count in (SMALL, LARGE))
        rows.append([shape.__name__.replace("_", " "), f"{small.status.value}, {large.status.value}",
                     large.process.seconds, round(large.process.peak_mib),
                     f"{large.process.seconds / small.process.seconds:.1f}",
                     f"{large.process.peak_mib / small.process.peak_mib:.1f}"])
    return table(["ten times the", "outcomes", "seconds", "peak MiB", "ratio of time", "ratio of memory"], rows)
