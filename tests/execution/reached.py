#!/usr/bin/env python3
"""Compares what Stratify calls unreachable with the coverage of real runs.

No place that a run executes may have only `unreachable` checks, and no function that it calls may be listed as
`unreached`. The programs are the cases that have no error and need nothing from outside, and random ones.
"""

import argparse
import bisect
import functools
import importlib
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import generator
from instrument import CHECK_LAST_MEMBERS, COMPILER, HERE, SANITIZERS
from oracle import plain

sys.path.append(str(HERE.parent / "values"))
memory_programs = importlib.import_module("memory_programs")

COVERAGE = ["-w", "-O0", "-fprofile-instr-generate", "-fcoverage-mapping", "-mllvm", "-system-headers-coverage",
            "-ffp-contract=off"]
# A program that needs any other function is not run: it may touch files or the network, or jump out of a call.
HARMLESS = re.compile(r"input|mem\w+|str\w+|[cm]alloc|realloc|free|exit|abort|__assert_fail|s?n?printf|puts|putchar|"
                      r"qsort|bsearch|ato[il]|l?abs|__ctype_\w+|(sqrt|sin|cos|exp|log|pow|floor|ceil|fmod)f?|"
                      r"__(asan|ubsan|llvm|start|stop)_\w+")
TOKEN = re.compile(r"""(["'])(?:\\.|(?!\1).)*\1|\S""")

Place = tuple[int, int]


@dataclass(frozen=True)
class Program:
    name: str
    text: str
    may_fail: bool = False  # Then it runs under the sanitizers, which end a run at its first error.


@functools.cache
def tool(name: str) -> str:
    """That of the compiler's own version."""
    return subprocess.check_output([COMPILER, f"-print-prog-name={name}"], text=True).strip()


def macro_uses(file: dict[str, Any]) -> list[tuple[Place, Place]]:
    """Where each starts and ends. Clang gives only its name, and no counts for the places of its arguments."""
    lines = Path(file["filename"]).read_text("latin-1").split("\n")

    def end_of(line: int, column: int) -> Place:
        depth = 0
        for number, text in enumerate(lines[line - 1:], start=line):
            for token in TOKEN.finditer(text, column - 1 if number == line else 0):
                depth += {"(": 1, ")": -1}.get(token[0], 0)
                if depth <= 0:
                    return number, token.start() + 1
        return len(lines), 1

    regions = (expansion["source_region"] for expansion in file["expansions"])
    return [((line, column), end_of(*end)) for line, column, *end in (region[:4] for region in regions)]


class Coverage:
    """What `llvm-cov export` says."""

    def __init__(self, binary: Path, profiles: list[Path]) -> None:
        merged = binary.with_suffix(".profdata")
        subprocess.run([tool("llvm-profdata"), "merge", *profiles, "-o", merged], check=True)
        data = json.loads(subprocess.run([tool("llvm-cov"), "export", binary, f"-instr-profile={merged}"],
                                         check=True, capture_output=True).stdout)["data"][0]
        self.segments = {Path(file["filename"]).resolve(): file["segments"] for file in data["files"]}
        self.macros = {Path(file["filename"]).resolve(): macro_uses(file) for file in data["files"]}
        self.functions = {(Path(function["filenames"][0]).resolve(), function["name"].rpartition(":")[2])
                          for function in data["functions"] if function["count"] > 0}

    def is_in_macro(self, file: Path, place: Place) -> bool:
        return any(start <= place < end for start, end in self.macros.get(file, []))

    def has_run(self, file: Path, line: int, column: int) -> bool:
        segments = self.segments.get(file, [])
        after = bisect.bisect(segments, [line, column], key=lambda segment: list(segment[:2]))
        return after > 0 and segments[after - 1][3] and segments[after - 1][2] > 0


def contradictions(report: dict[str, Any], coverage: Coverage, counts: Counter[str]) -> list[str]:
    verdicts: dict[tuple[Path, int, int], set[str]] = {}
    for check in report["checks"]:
        file = Path(check["file"]).resolve()
        line, column = check["line"], check["column"]
        # A library function or a macro may run and still pass over one of its checks.
        if check["verdict"] == "unreachable" and check["kind"] != "assertion" and \
                ("in the call to" in check["message"] or coverage.is_in_macro(file, (line, column))):
            continue
        verdicts.setdefault((file, line, column), set()).add(check["verdict"])
    run = {place for place in verdicts if coverage.has_run(*place)}
    unreachable = {place for place, found in verdicts.items() if found == {"unreachable"}}
    counts.update({"programs": 1, "places that ran": len(run), "unreachable places": len(unreachable),
                   "unreached functions": len(report["unreached"])})
    return [f"line {line}, column {column} of {file.name} runs, but is called unreachable"
            for file, line, column in sorted(run & unreachable)] + \
           [f"{function['name']} runs, but is listed as unreached" for function in report["unreached"]
            if (Path(function["file"]).resolve(), function["name"]) in coverage.functions]


class Bench:
    def __init__(self, stratify: Path, folder: Path) -> None:
        self.stratify = stratify
        self.folder = folder
        self.source = folder / "subject.c"
        self.counts: Counter[str] = Counter()
        subprocess.run([COMPILER, "-c", HERE / "coverage_main.c", "-o", folder / "main.o"], check=True)

    def cover(self, program: Program) -> Coverage | None:
        """Nothing if the program is not closed, or if no run of it returns."""
        code, binary, profiles = (self.folder / name for name in ("subject.o", "subject", "profiles"))
        self.source.write_text(program.text)
        checks = [f"-fsanitize={SANITIZERS}", "-fno-sanitize-recover=all", CHECK_LAST_MEMBERS] * program.may_fail
        if subprocess.run([COMPILER, *COVERAGE, *checks, "-c",
                           self.source, "-o", code], capture_output=True, check=False).returncode != 0:
            return None
        symbols = [line.split()[-2:] for line in subprocess.check_output(["nm", code], text=True).splitlines()]
        if ["T", "main"] not in symbols or not all(HARMLESS.fullmatch(name) for kind, name in symbols if kind == "U"):
            return None
        subprocess.run([COMPILER, "-fuse-ld=lld", "-fprofile-instr-generate", *checks, code, self.folder / "main.o",
                        "-Wl,--wrap=main", "-lm", "-o", binary], check=True)
        for old in profiles.glob("*"):
            old.unlink()
        subprocess.run([binary], env={"LLVM_PROFILE_FILE": f"{profiles}/%m.profraw"}, capture_output=True, check=False)
        written = [path for path in profiles.glob("*") if path.stat().st_size > 0]
        return Coverage(binary, written) if written else None

    def compare(self, text: str, coverage: Coverage) -> list[str]:
        self.source.write_text(text)
        process = subprocess.run([self.stratify, "check", self.source, "--format", "json", "--quiet",
                                  "--no-counterexamples", "--jobs", "1"], capture_output=True, check=False)
        return contradictions(json.loads(process.stdout), coverage, self.counts)


def cases(seed: int) -> Iterator[Program]:
    paths = sorted(path for path in (HERE.parent / "cases").glob("*/*.c") if path.name.count(".") == 1)
    random.Random(seed).shuffle(paths)
    for path in paths:
        text = path.read_text(errors="replace")
        if not re.search(r"(?i)// *(FAILS|OPTIONS:|FLAGS:|WITH:)|/[*/]@|\b_*asm_*\b", text):
            yield Program(f"{path.parent.name}/{path.name}", text)


def generated(first: int, count: int) -> Iterator[Program]:
    for seed in range(first, first + count):
        yield Program(f"generator-{seed}", "#include <assert.h>\n" + plain(generator.generate(seed)), may_fail=True)


def with_memory(first: int, count: int) -> Iterator[Program]:
    """Each probe becomes a check that cannot fail, and the reads that may be errors are left out."""
    for seed in range(first, first + count):
        lines = [f"assert(((void)({line[1:]}), 1));" if line[0] == "?" else ";" if line[0] == "!" else line
                 for line in memory_programs.program(seed)]
        yield Program(f"memory-{seed}", "\n".join(lines) + "\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("family", choices=["cases", "generator", "memory"])
    parser.add_argument("--stratify", type=Path, default=HERE.parents[1] / "build/stratify")
    parser.add_argument("--first", type=int, default=0, help="the first seed, which also shuffles the cases")
    parser.add_argument("--count", type=int, default=8, help="the number of programs to compare, at most")
    arguments = parser.parse_args()
    # Some programs cannot be compared, so there are spare ones.
    programs = cases(arguments.first) if arguments.family == "cases" else \
        (generated if arguments.family == "generator" else with_memory)(arguments.first, 10 * arguments.count)
    faults = 0
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.stratify.resolve(), Path(folder))
        for program in programs:
            coverage = bench.cover(program)
            for fault in bench.compare(program.text, coverage) if coverage else []:
                print(f"{program.name}: {fault}", flush=True)
                faults += 1
            if bench.counts["programs"] == arguments.count:
                break
    print(", ".join(f"{count} {name}" for name, count in bench.counts.items()))
    # A comparison in which nothing ran has shown nothing.
    return int(faults > 0 or bench.counts["places that ran"] == 0)


if __name__ == "__main__":
    sys.exit(main())
