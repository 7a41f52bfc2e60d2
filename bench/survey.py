#!/usr/bin/env python3
"""Checks whole programs and prints, for each, the lines with an alarm, the time and the memory.

A list is a JSON array. Each entry has a `name`, the `tree` to run in, its `files`, which may hold patterns, and perhaps
`options` and compiler `flags`. In all three, `{here}` is the list's own folder. Options after -- go to stratify.
If every entry has a `peer`, that command gets the same files and is timed too.
"""

import argparse
import glob
import json
import statistics
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from harness.analyser import Run
from harness.arguments import ROOT
from harness.corpus import Program
from harness.process import execute
from harness.table import table


def words_of(entry: dict[str, Any], key: str, here: Path) -> list[str]:
    return [word.replace("{here}", str(here)) for word in entry.get(key, [])]


def files_of(entry: dict[str, Any], here: Path, tree: Path) -> list[str]:
    patterns = words_of(entry, "files", here)
    return [name for pattern in patterns for name in sorted(glob.glob(pattern, root_dir=tree)) or [pattern]]


def peer_seconds(entry: dict[str, Any], here: Path, arguments: argparse.Namespace) -> float:
    tree = arguments.trees / entry["tree"]
    process = execute([*words_of(entry, "peer", here), *files_of(entry, here, tree)], arguments.limit, tree)
    if process.status != 0:
        sys.exit(f"{entry['name']}: the peer failed with status {process.status}")
    return process.seconds


def check(entry: dict[str, Any], here: Path, arguments: argparse.Namespace, extra: list[str]) -> Run:
    tree = arguments.trees / entry["tree"]
    files = files_of(entry, here, tree)
    options, flags = words_of(entry, "options", here), words_of(entry, "flags", here)
    command = [arguments.stratify.resolve(), "check", *files, "--format", "json", "--quiet", *options, *extra]
    process = execute([*command, "--", *flags], arguments.limit, tree)
    return Run(Program(entry["name"], ()), process, json.loads(process.output) if process.status in (0, 1) else {})


def thread_ratio(entry: dict[str, Any], here: Path, arguments: argparse.Namespace, extra: list[str]) -> float | str:
    """Of the best of three runs each, taken in turns, since noise only ever adds time."""
    runs = [check(entry, here, arguments, options) for options in [extra, [*extra, "--jobs", "1"]] * 3]
    if any(run.checks != runs[0].checks for run in runs):
        return "results differ"
    return min(run.process.seconds for run in runs[1::2]) / min(run.process.seconds for run in runs[::2])


def row(run: Run) -> list[object]:
    verdicts = Counter(check["verdict"] for check in run.checks)
    lines = len({(alarm["file"], alarm["line"]) for alarm in run.alarms})
    return [run.program.name, lines if run.report else run.status.value, len(run.checks), verdicts["proved"],
            verdicts["unreachable"], run.process.seconds, round(run.process.peak_mib)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("list", type=Path)
    parser.add_argument("names", nargs="*", help="only these entries")
    parser.add_argument("--trees", type=Path, required=True, metavar="FOLDER", help="where the trees lie")
    parser.add_argument("--alarms", action="store_true", help="also list each alarm")
    parser.add_argument("--threads", action="store_true", help="also run each on one thread, and give the ratio")
    parser.add_argument("--limit", type=float, default=600, metavar="SECONDS", help="for each program")
    parser.add_argument("--stratify", type=Path, default=ROOT / "build/stratify", metavar="PROGRAM")
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    arguments = parser.parse_intermixed_args(words[:split])
    try:
        entries = [entry for entry in json.loads(arguments.list.read_text())
                   if entry["name"] in arguments.names or not arguments.names]
        missing = [tree for entry in entries if not (tree := arguments.trees / entry["tree"]).is_dir()]
    except (OSError, ValueError, KeyError, TypeError) as error:
        parser.error(f"{arguments.list}: not a list of programs: {error!r}")
    if missing or not entries:
        parser.error(f"{missing[0]}: no such folder" if missing else f"{arguments.list}: no entry matches")

    here = arguments.list.resolve().parent
    runs = [check(entry, here, arguments, words[split + 1:]) for entry in entries]
    for alarm in [alarm for run in runs for alarm in run.alarms] if arguments.alarms else []:
        print(f"{alarm['file']}:{alarm['line']}: {alarm['message']} {', '.join(alarm['values'])}".rstrip())
    header = ["program", "lines with an alarm", "checks", "proved", "unreachable", "seconds", "peak MiB"]
    rows = [row(run) for run in runs]
    if arguments.threads:
        header.append("times as fast as one thread")
        for entry, cells in zip(entries, rows):
            cells.append(thread_ratio(entry, here, arguments, words[split + 1:]))
    peers = [peer_seconds(entry, here, arguments) for entry in entries if all("peer" in one for one in entries)]
    for seconds, cells in zip(peers, rows):
        cells.append(seconds)
    print(table([*header, "peer's seconds"] if peers else header, rows), end="")
    if peers:
        ratio = statistics.geometric_mean(seconds / run.process.seconds for seconds, run in zip(peers, runs))
        print(f"Stratify is {ratio:.1f} times as fast as the peer (geometric mean).")
    return int(not all(run.report for run in runs))


if __name__ == "__main__":
    sys.exit(main())
