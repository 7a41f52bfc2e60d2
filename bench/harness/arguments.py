"""The options that every benchmark command takes."""

import argparse
from dataclasses import replace
from pathlib import Path

from .analyser import Analyser
from .corpus import Suite, recognise

ROOT = Path(__file__).resolve().parents[2]


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def add_corpus_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("corpora", nargs="*", type=Path, metavar="CORPUS",
                        help="a folder: Loopy, TACLe, PolyBench, c-testsuite, or C files that are a program each")
    parser.add_argument("--suite", action="append", metavar="TEXT",
                        help="only suites whose name holds TEXT, such as loops, arrays, recursive, kernel, sequential")
    parser.add_argument("--match", action="append", metavar="TEXT", help="only programs whose name holds TEXT")
    parser.add_argument("--sample", type=positive, metavar="N", help="only N programs of each suite, evenly spaced")
    parser.add_argument("--limit", type=float, metavar="SECONDS",
                        help="for each program; by default 10 for Loopy and 30 for the others")
    parser.add_argument("--parallel", type=positive, default=1, metavar="N", help="run N programs at once")
    parser.add_argument("--stratify", type=Path, default=ROOT / "build/stratify", metavar="PROGRAM")


def chosen_analyser(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> Analyser:
    if not arguments.stratify.is_file():
        parser.error(f"{arguments.stratify}: no such program; scripts/run builds it")
    return Analyser(arguments.stratify.resolve(), arguments.parallel)


def chosen_suites(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> list[Suite]:
    def wanted(name: str, texts: list[str] | None) -> bool:
        return not texts or any(text in name for text in texts)

    suites = []
    for folder in arguments.corpora:
        found = recognise(folder)
        if not found:
            parser.error(f"{folder}: not a folder with C files in it")
        for suite in found:
            programs = tuple(program for program in suite.programs if wanted(program.name, arguments.match))
            if programs and wanted(suite.name, arguments.suite):
                limit = arguments.limit or suite.limit
                suites.append(replace(suite, programs=programs, limit=limit).sample(arguments.sample))
    if arguments.corpora and not suites:
        parser.error("no program matches")
    return suites
