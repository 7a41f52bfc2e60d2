#!/usr/bin/env python3
"""Tests Stratify against the execution of random programs. The seed decides the program and the options."""

import argparse
import itertools
import shlex
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import csmith
import generator
from oracle import Finding, Oracle, Result, Subject
from shrink import shrink

SCHEMES = ["classic", "restricted", "upto", "widening1", "widening2"]
DOMAINS = ["interval", "octagon", "polyhedra"]
VARIANTS = ["", "--focus all", "--bare", "--widening bhrz03 --dependencies control",
            "--delay 0 --narrowing 0 --dependencies data"]
SETTINGS = [["--scheme", scheme, "--domain", domain, *variant.split()]
            for variant, scheme, domain in itertools.product(VARIANTS, SCHEMES, DOMAINS)]


def subject_for(seed: int, arguments: argparse.Namespace) -> Subject:
    """Even seeds take the default strategy, and odd seeds each other setting in turn."""
    options = SETTINGS[seed // 2 % len(SETTINGS)] if seed % 2 else []
    if arguments.options is not None:
        options = shlex.split(arguments.options)
    if arguments.time_limit:
        options = [*options, "--time-limit", arguments.time_limit]
    source = csmith if arguments.csmith else generator
    return Subject(f"{source.__name__}-{seed}", source.generate(seed), options + ["--certify"] * arguments.certify)


def shrunk(oracle: Oracle, subject: Subject, finding: Finding) -> Finding:
    last = finding

    def still_fails(text: str) -> bool:
        nonlocal last
        same = [found for found in oracle.test([replace(subject, text=text)])[0].findings if found.kind == finding.kind]
        last = same[0] if same else last
        return bool(same)

    shrink(subject.text, still_fails)
    return last


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--server", type=Path,
                        default=Path(__file__).resolve().parents[2] / "build/tests/execution/analysis_server")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=100, help="the number of programs")
    parser.add_argument("--csmith", action="store_true", help="take the programs from Csmith")
    parser.add_argument("--certify", action="store_true", help="also check each certificate")
    parser.add_argument("--options", help="use these options for every program, as in --options='--domain octagon'")
    parser.add_argument("--time-limit", metavar="SECONDS", help="cut each analysis short, which tests that too")
    parser.add_argument("--shrink", action="store_true", help="shrink each program that fails")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="write the programs that fail here")
    parser.add_argument("--stop", action="store_true", help="stop after the first batch with a failure")
    parser.add_argument("--batch", type=int, default=50, help="programs in one compilation")
    parser.add_argument("--jobs", type=int, default=1)
    return parser.parse_args()


def report(subject: Subject, finding: Finding, folder: Path | None) -> None:
    print(f"{subject.name} [{shlex.join(subject.options)}] {finding.kind}: {finding.detail}", flush=True)
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        notes = [*finding.detail.splitlines(), f"OPTIONS: {shlex.join(subject.options)}"]
        (folder / f"{subject.name}.c").write_text(finding.text + "".join(f"// {note}\n" for note in notes))


def main() -> int:
    arguments = parse_arguments()
    seeds = range(arguments.first, arguments.first + arguments.count)
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(arguments.jobs) as pool:
        oracle = Oracle(arguments.server.resolve(), Path(folder))

        def test_batch(start: int) -> list[tuple[Subject, Result]]:
            subjects = [subject_for(seed, arguments) for seed in seeds[start:start + arguments.batch]]
            return list(zip(subjects, oracle.test(subjects)))

        for batch in pool.map(test_batch, range(0, len(seeds), arguments.batch)):
            for subject, result in batch:
                counts += result.counts
                for finding in result.findings[:1]:
                    counts["findings"] += 1
                    report(subject, shrunk(oracle, subject, finding) if arguments.shrink else finding, arguments.keep)
            print(", ".join(f"{count} {name}" for name, count in sorted(counts.items())), file=sys.stderr, flush=True)
            if arguments.stop and counts["findings"]:
                pool.shutdown(cancel_futures=True)
                break
    # A campaign that compared nothing has shown nothing.
    return int(counts["findings"] > 0 or counts["failing checks"] == 0)


if __name__ == "__main__":
    sys.exit(main())
