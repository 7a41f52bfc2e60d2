#!/usr/bin/env python3
"""Spoils each array program of Loopy that Stratify proves, and checks that the twin is not proved.

One twin has its assertion negated. In another, each store goes wrong at one index that small runs never reach, so
only the proof by induction can reject it. A twin counts only if it fails when it is compiled and run.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from harness.corpus import loopy

RARE = 1031
LENGTH = 1040
FAILED = 42
ASSERTION = re.compile(r"//@ *assert *\((.*)\);")
STORE = re.compile(r"\b(\w+\[[^]=]*\]) *= *([^=;][^;]*);")
MAIN = re.compile(r"\b(?:int|void)\s+main\s*\(([^)]*)\)")


def twins_of(text: str) -> dict[str, str]:
    negated = ASSERTION.sub(r"//@ assert(!(\1));", text)
    counted = STORE.sub(rf"\1 = (\2) + (stores++ == {RARE} ? 7 : 0);", text)
    return {"negated assertion": negated, "rare wrong store": "static int stores;\n" + counted}


def fails_when_run(text: str, folder: Path) -> bool:
    """The first input, and each integer parameter, is a length above the rare index."""
    header = MAIN.search(text)
    assert header
    parameters = [each for each in header[1].split(",") if each.strip() not in ("", "void")]
    arguments = ", ".join(f"calloc({4 * LENGTH}, 4)" if "*" in each else str(LENGTH) for each in parameters)
    body = ASSERTION.sub(rf"if (!(\1)) exit({FAILED});", MAIN.sub(r"int subject(\1)", text))
    source, binary = folder / "run.c", folder / "run"
    source.write_text(f"{body}\nint unknown_int(void) {{ static int n; return n++ ? n % 5 : {LENGTH}; }}\n"
                      f"int main(void) {{ subject({arguments}); return 0; }}\n")
    subprocess.run(["cc", "-w", source, "-o", binary], check=True)
    return subprocess.run([binary], check=False).returncode == FAILED


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("loopy", type=Path)
    parser.add_argument("--stratify", type=Path, default=Path(__file__).parents[1] / "build/stratify")
    parser.add_argument("--sample", type=int)
    arguments = parser.parse_args()
    suite = next(each for each in loopy(arguments.loopy) if each.name == "loopy-arrays").sample(arguments.sample)
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def is_proved(text: str) -> bool:
            (folder / "twin.c").write_text(text)
            command = [arguments.stratify, "check", folder / "twin.c", *suite.checks]
            return subprocess.run(command, capture_output=True, check=False).returncode == 0

        for program in suite.programs:
            text = program.files[0].read_text()
            if not is_proved(text):
                continue
            counts["programs proved"] += 1
            for kind, twin in twins_of(text).items():
                if not fails_when_run(twin, folder):
                    continue
                counts[f"twins with a {kind}"] += 1
                if is_proved(twin):
                    counts["wrong proofs"] += 1
                    print(f"{program.name}: the twin with a {kind} is proved")
    print(*(f"{count} {what}" for what, count in counts.items()), sep="\n")
    return int(counts["wrong proofs"] > 0)


if __name__ == "__main__":
    sys.exit(main())
