#!/usr/bin/env python3
"""Checks each program of a corpus and prints a table. Options after -- go to stratify.

A program counts as proved only if it raises no alarm and its main may return; in Loopy, main may be endless.
"""

import argparse
import json
import sys
from collections import Counter
from pathlib import Path

from harness.analyser import Run, Status
from harness.arguments import add_corpus_arguments, chosen_analyser, chosen_suites
from harness.table import share, table


def describe(run: Run) -> str:
    details = [f"{count} {kind}" for kind, count in Counter(alarm["kind"] for alarm in run.alarms).items()]
    if run.alarms:
        details.append(f"first at {Path(run.alarms[0]['file']).name}:{run.alarms[0]['line']}")
    if run.alarms and not run.may_return:
        details.append(Status.NO_RETURN.value)
    if run.status in (Status.REFUSED, Status.REJECTED, Status.CRASHED):
        details += [f"status {run.process.status}", *run.process.errors.splitlines()[:1]]
    return f"{run.status.value:<14}{run.process.seconds:6.2f} s  {run.program.name}  {', '.join(details)}".rstrip()


def summary(results: dict[str, list[Run]]) -> str:
    seen = {run.status for runs in results.values() for run in runs}
    statuses = [status for status in Status if status in seen or status is Status.PROVED]
    rows = []
    for name, runs in results.items():
        counts = Counter(run.status for run in runs)
        checks = sum(len(run.checks) for run in runs)
        seconds = [run.process.seconds for run in runs]
        rows.append([name, len(runs), *(counts[status] for status in statuses),
                     share(checks - sum(len(run.alarms) for run in runs), checks),
                     sum(seconds), max(seconds), round(max(run.process.peak_mib for run in runs))])
    return table(["suite", "programs", *(status.value for status in statuses), "checks proved", "seconds", "slowest",
                  "peak MiB"], rows)


def certificates(results: dict[str, list[Run]]) -> str:
    keys = ["valid", "invalid", "undecided", "uncovered"]
    rows = [[name, *(sum(run.report.get("certificate", {}).get(key, 0) for run in runs) for key in keys)]
            for name, runs in results.items()]
    return table(["obligations of", *keys], rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_corpus_arguments(parser)
    parser.add_argument("--failures", action="store_true", help="list each program that is not proved")
    parser.add_argument("--all", action="store_true", help="list every program")
    parser.add_argument("--save", type=Path, metavar="FILE", help="record each program's status")
    parser.add_argument("--against", type=Path, metavar="FILE", help="list what changed since --save FILE")
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    arguments, options = parser.parse_args(words[:split]), words[split + 1:]
    if not arguments.corpora:
        parser.error("name a corpus folder")
    analyser = chosen_analyser(parser, arguments)
    before = json.loads(arguments.against.read_text()) if arguments.against else {}

    results: dict[str, list[Run]] = {}
    statuses = {}
    for suite in chosen_suites(parser, arguments):
        for run in analyser.run_suite("check", suite, options):
            results.setdefault(suite.name, []).append(run)
            key = f"{suite.name}/{run.program.name}"
            statuses[key] = run.status.value
            if before.get(key, run.status.value) != run.status.value:
                print(f"{describe(run)}  (was: {before[key]})", flush=True)
            elif arguments.all or (arguments.failures and run.status is not Status.PROVED):
                print(describe(run), flush=True)
    print(summary(results), end="")
    if "--certify" in options:
        print("\n" + certificates(results), end="")
    if arguments.save:
        arguments.save.write_text(json.dumps(statuses, indent=1) + "\n")
    return int(any(status in (Status.CRASHED.value, Status.REJECTED.value) for status in statuses.values()))


if __name__ == "__main__":
    sys.exit(main())
