#!/usr/bin/python3
"""Runs the experiments on the corpora, and writes their tables and plots to a folder.

`scripts/setup evaluate` installs what this needs.
"""

import argparse
import os
import platform
import shlex
import sys
import time
from dataclasses import replace
from pathlib import Path

from experiments import accumulators, claims, growth, paper, peers, speed, strategy
from experiments.study import Study
from harness.arguments import ROOT, add_corpus_arguments, chosen_analyser, chosen_suites
from harness.corpus import recognise

EXPERIMENTS = {experiment.__name__: experiment for experiment in (
    paper.iterates, paper.improved, paper.schemes, claims.claims, strategy.ablations, strategy.defaults,
    accumulators.accumulators, peers.peers, peers.wp, speed.polyhedra, speed.scaling, growth.growth)}


def main() -> None:
    listing = "\n".join(f"  {name:<14}{experiment.__doc__}" for name, experiment in EXPERIMENTS.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog="experiments:\n" + listing,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add_corpus_arguments(parser)
    parser.add_argument("--only", metavar="LIST", default=",".join(EXPERIMENTS), help="these experiments, by commas")
    parser.add_argument("--out", type=Path, default=ROOT / "build/evaluation", metavar="FOLDER")
    arguments = parser.parse_args()
    chosen = arguments.only.split(",")
    for name in set(chosen) - set(EXPERIMENTS):
        parser.error(f"no experiment '{name}'; there are {', '.join(EXPERIMENTS)}")

    kernels = recognise(ROOT / "bench/kernels")[0]
    study = Study(chosen_analyser(parser, arguments), replace(kernels, limit=arguments.limit or kernels.limit),
                  chosen_suites(parser, arguments), arguments.out)
    study.folder.mkdir(parents=True, exist_ok=True)
    with (study.folder / "report.md").open("w") as report:
        def write(text: str) -> None:
            for stream in (report, sys.stdout):
                print(text, file=stream, flush=True)

        sizes = ", ".join(f"{suite.name} ({len(suite.programs)}, {suite.limit:g} s each)" for suite in study.suites)
        write(f"# Evaluation\n\n`{shlex.join(sys.argv)}`, on {os.cpu_count()} {platform.machine()} cores.\n\n"
              f"Programs: {sizes}.\n")
        for name in chosen:
            start = time.monotonic()
            write(f"## {EXPERIMENTS[name].__doc__}\n\n{EXPERIMENTS[name](study)}")
            print(f"[{name} took {time.monotonic() - start:.0f} s]\n", file=sys.stderr)


if __name__ == "__main__":
    main()
