#!/usr/bin/env python3
"""Holds counterexamples against the cases' marks, and against execution.

A counterexample may stand only on a line that is marked FAILS, unless the case judges only its marks. Each reproducer
is compiled with its program under ASan and UBSan, and must fail at the check's line. With --random, the programs are
generated ones. The last line counts the failing cases that get a counterexample.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS / "cases"), str(TESTS / "execution")]

from generator import generate  # type: ignore[import]  # noqa: E402
from instrument import COMPILER as CLANG  # type: ignore[import]  # noqa: E402
from run import words  # type: ignore[import]  # noqa: E402

COMPILER = [CLANG, "-g", "-w", "-Wno-everything", "-fsanitize=address,undefined", "-fuse-ld=lld"]


def native_failure(sources: list[Path], flags: list[str], reproducer: str, line: int) -> str:
    """Why the program does not fail at the line; empty if it does."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "reproducer.c").write_text(reproducer)
        files = [*map(str, sources), f"{folder}/reproducer.c"]
        built = subprocess.run([*COMPILER, *flags, *files, "-lm", "-o", f"{folder}/program"], cwd=sources[0].parent,
                               capture_output=True, text=True, check=False)
        if built.returncode != 0:
            return f"does not compile: {built.stderr[:300]}"
        settings = {"ASAN_OPTIONS": "handle_abort=1:handle_sigill=1:detect_leaks=0:symbolize=0"}
        try:
            ran = subprocess.run(["./program"], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                                 errors="replace", timeout=20, env={**os.environ, **settings}, check=False)
        except subprocess.TimeoutExpired:
            return "does not end"
        if ran.returncode == 0:
            return "does not fail"
        # The symbolizer is slow to start, so it is run only if the report does not name the line itself.
        report = ran.stderr
        if f".c:{line}:" not in report:
            frames = re.findall(r"#\d+ \S+ +\(\S*program\+(0x\w+)\)", report.partition("\n\n")[0] or report)
            report = subprocess.run(["addr2line", "-i", "-e", "program", *frames[:8], "0"], cwd=folder, text=True,
                                    capture_output=True, check=False).stdout
        return "" if re.search(rf"\.[ch]:{line}\b", report) else f"fails elsewhere: {ran.stderr[:300]}"


def confirmed_checks(case: Path, stratify: Path) -> list[Any]:
    text = case.read_text(errors="replace")
    flags = words(text, "FLAGS")
    options = [*words(text, "WITH"), *words(text, "OPTIONS"), *(["--", *flags] if flags else [])]
    process = subprocess.run([stratify, "check", case.name, "--format", "json", "--quiet", *options], cwd=case.parent,
                             capture_output=True, text=True, check=False)
    if process.returncode not in (0, 1):
        raise RuntimeError(f"{case}: exit status {process.returncode}: {process.stderr}")
    return [check for check in json.loads(process.stdout)["checks"] if "counterexample" in check]


def judge(case: Path, arguments: argparse.Namespace, counts: Counter[str]) -> list[str]:
    text = case.read_text(errors="replace")
    options = words(text, "OPTIONS")
    others = [*words(text, "WITH"), *(word for word in options if word.endswith(".c"))]
    sources = [case.resolve(), *(case.resolve().parent / name for name in others)]
    failing = {(source.name, number) for source in sources
               for number, line in enumerate(source.read_text(errors="replace").split("\n"), 1) if "// FAILS" in line}
    if not failing and "// UNPROVED" not in text and not arguments.random and not arguments.all:
        return []
    flags = [*words(text, "FLAGS"), *(options[options.index("--") + 1:] if "--" in options else [])]
    only_marks = arguments.random or (failing and (case.stem.endswith("-broken")
                                                   or case.parent.name in ("unsafe", "soundness", "firmware")))
    checks = confirmed_checks(case, arguments.stratify)
    faults = []
    for check in checks:
        place = f"{case.parent / check['file']}:{check['line']}"
        if (Path(check["file"]).name, check["line"]) not in failing and not only_marks:
            faults.append(f"{place}: a counterexample for safe code: {check['message']}")
        reproducer = check["counterexample"].get("reproducer")
        counts["counterexamples"] += 1
        if reproducer and not arguments.no_run and not any(flag.startswith(("--target", "-m")) for flag in flags):
            counts["reproducers"] += 1
            if why := native_failure(sources, flags, reproducer, check["line"]):
                faults.append(f"{place}: the reproducer {why}")
    if arguments.every:
        reproduced = {(check["file"], check["line"]) for check in checks if "reproducer" in check["counterexample"]}
        faults += [f"{case.parent / name}:{line}: no reproducer" for name, line in sorted(failing - reproduced)]
    if failing:
        is_found = any((Path(check["file"]).name, check["line"]) in failing for check in checks)
        counts["found" if is_found else "missed"] += 1
        if not is_found and arguments.verbose:
            print(f"{case}: no counterexample")
    return faults


def write_random_program(seed: int, folder: Path) -> Path:
    path = folder / f"random-{seed}.c"
    path.write_text("#include <assert.h>\n#define PROBE(e) ((void)(e))\n#define DEFINED(e) (e)\n" + generate(seed))
    return path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="*", type=Path, help="cases, or their folders")
    parser.add_argument("--stratify", type=lambda path: Path(path).resolve(), default=TESTS.parent / "build/stratify")
    parser.add_argument("--random", type=int, default=0, metavar="COUNT", help="use this many generated programs")
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--all", action="store_true", help="also run the cases that expect no alarm")
    parser.add_argument("--every", action="store_true", help="each failing line must get a reproducer")
    parser.add_argument("--no-run", action="store_true", help="do not compile the reproducers")
    parser.add_argument("--least", type=float, default=0, metavar="SHARE", help="of failing cases that must get one")
    parser.add_argument("-v", "--verbose", action="store_true", help="list the failing cases that get none")
    arguments = parser.parse_args()

    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        cases = [write_random_program(arguments.first + index, Path(folder)) for index in range(arguments.random)]
        cases += [case for path in arguments.paths for case in (sorted(path.rglob("*.c")) if path.is_dir() else [path])
                  if case.name.count(".") == 1]
        for case in cases:
            for fault in judge(case, arguments, counts):
                counts["faults"] += 1
                print(fault, flush=True)
    total = counts["found"] + counts["missed"]
    print(f"{counts['counterexamples']} counterexamples, {counts['reproducers']} reproducers run, "
          f"{counts['faults']} faults; {counts['found']} of {total} failing cases get one")
    return int(counts["faults"] > 0 or counts["counterexamples"] == 0 or counts["found"] < arguments.least * total)


if __name__ == "__main__":
    sys.exit(main())
