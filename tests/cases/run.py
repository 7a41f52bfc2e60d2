#!/usr/bin/env python3
"""Checks C files against the verdicts that their comments expect.

Every check must be proved or unreachable, except on a line that is marked:

    // FAILS [kind...]      a real error, which must raise an alarm (of each kind named)
    // UNPROVED [kind...]   safe, but not proved today; the mark must go once it is
    // HOLDS                has a check, which must be reached and proved

`// OPTIONS: ...` adds command-line options, `// FLAGS: ...` compiler flags and `// WITH: ...` more files, with paths
relative to the case. A file whose name has two dots is no case by itself. In the folders `unsafe`, `soundness`
and `firmware`, and in a file named `*-broken.c`, a case with a FAILS mark is judged only on its marked lines. A program
without a FAILS or HOLDS mark must be able to return from main, unless it says `// NEVER RETURNS`.
"""

import argparse
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Any

MARK = re.compile(r"//\s*(FAILS|UNPROVED)\b(.*)")
KIND = re.compile(r"\b(?:assertion|bounds|null|lifetime|division|overflow|shift|uninitialized"
                  r"|unsupported|undefined|contract|race)\b")


def words(text: str, key: str) -> list[str]:
    return [word for line in re.findall(rf"//\s*(?:{key}|{key.title()}):(.*)", text) for word in shlex.split(line)]


def judge_holds(case: Path, text: str, report: dict[str, Any]) -> list[str]:
    proved = {check["line"] for check in report["checks"]
              if check["verdict"] == "proved" and Path(check["file"]).name == case.name}
    return [f"{case}:{number}: no check is reached and proved here"
            for number, line in enumerate(text.split("\n"), start=1) if "// HOLDS" in line and number not in proved]


def judge(case: Path, text: str, report: dict[str, Any]) -> list[str]:
    marks: dict[int, list[tuple[str, list[str]]]] = {}
    for number, line in enumerate(text.split("\n"), start=1):
        for comment in re.split(r"(?=//)", line):
            if mark := MARK.match(comment):
                marks.setdefault(number, []).append((mark[1], KIND.findall(mark[2].partition(":")[0])))

    is_safe = all(label != "FAILS" for line_marks in marks.values() for label, _ in line_marks)
    is_lenient = case.parent.name in ("unsafe", "soundness", "firmware") and not is_safe
    only_marks = is_lenient or case.stem.endswith("-broken")
    faults = judge_holds(case, text, report)
    raised: dict[int, set[str]] = {}
    for check in report["checks"]:
        if check["verdict"] in ("proved", "unreachable"):
            continue
        line_number = check["line"] if Path(check["file"]).name == case.name else 0
        raised.setdefault(line_number, set()).add(check["kind"])
        labels = [label for label, kinds in marks.get(line_number, []) if not kinds or check["kind"] in kinds]
        place = f"{case.parent / check['file']}:{check['line']}"
        if not labels and not only_marks:
            faults.append(f"{place}: unexpected alarm: {check['message']} [{check['kind']}] {check['values']}")
        elif labels == ["UNPROVED"] and check["verdict"] == "violated":
            faults.append(f"{place}: UNSOUND: safe code is called violated: {check['message']}")

    for number, line_marks in marks.items():
        for label, kinds in line_marks:
            if number not in raised or not raised[number].issuperset(kinds):
                fault = "UNSOUND: no alarm for this error" if label == "FAILS" else "now proved: remove the mark"
                faults.append(f"{case}:{number}: {fault} {' '.join(kinds)}")

    if is_safe and "// NEVER RETURNS" not in text and "// HOLDS" not in text:
        faults += [f"{case}: no execution returns from main, so the proofs may be vacuous"
                   for function in report["functions"]
                   if function["name"] == "main" and function.get("may_return") is False]
    return faults


def run(case: Path, stratify: Path, extra: list[str]) -> list[str]:
    text = case.read_text(errors="replace")
    flags = words(text, "FLAGS")
    options = [*words(text, "WITH"), *words(text, "OPTIONS"), *(["--", *flags] if flags else [])]
    process = subprocess.run([stratify, "check", case.name, "--format", "json", "--quiet", *extra, *options],
                             cwd=case.parent, capture_output=True, text=True, check=False)
    if process.returncode not in (0, 1):
        return [f"{case}: exit status {process.returncode}: {process.stderr.strip()}"]
    return judge(case, text, json.loads(process.stdout))


def main() -> int:
    here = Path(__file__).resolve().parent
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="*", type=Path, default=sorted(here.glob("*/")), help="files, or their folders")
    parser.add_argument("--stratify", type=Path, default=here.parents[1] / "build/stratify")
    parser.add_argument("--certify", action="store_true", help="also have each result certified")
    arguments = parser.parse_args()

    cases = [case for path in arguments.paths for case in (sorted(path.glob("*.c")) if path.is_dir() else [path])
             if case.name.count(".") == 1]
    failed = 0
    for case in cases:
        faults = run(case, arguments.stratify.resolve(), ["--certify"] if arguments.certify else [])
        failed += bool(faults)
        for fault in faults:
            print(fault, flush=True)
    print(f"{len(cases) - failed} of {len(cases)} cases pass")
    return int(failed > 0 or not cases)


if __name__ == "__main__":
    sys.exit(main())
