"""Runs Stratify on programs and judges what it says."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Any, TypeVar

from .corpus import Program, Suite
from .process import Finished, execute

Item = TypeVar("Item")
Result = TypeVar("Result")


class Status(Enum):
    PROVED = "proved"
    NO_RETURN = "never returns"  # No alarm, but no execution returns from main: the proofs may be vacuous.
    ALARMS = "alarms"
    TIME_OUT = "time-out"
    REFUSED = "refused"
    REJECTED = "bad certificate"
    CRASHED = "crashed"


@dataclass(frozen=True)
class Run:
    program: Program
    process: Finished
    report: dict[str, Any]  # Empty if there is none.

    @property
    def checks(self) -> list[dict[str, Any]]:
        return list(self.report.get("checks", []))

    @property
    def alarms(self) -> list[dict[str, Any]]:
        return [check for check in self.checks if check["verdict"] in ("unproved", "violated")]

    @property
    def may_return(self) -> bool:
        functions = self.report.get("functions", [])
        return all(function.get("may_return", True) for function in functions if function["name"] == "main")

    @property
    def analysis_seconds(self) -> float:
        """A run that gave no result counts for as long as it took."""
        return float(self.report["seconds"]["analysis"]) if self.report else self.process.seconds

    @property
    def status(self) -> Status:
        if self.process.status is None:
            return Status.TIME_OUT
        if self.process.status == 2:
            return Status.REFUSED
        if not self.report:
            return Status.CRASHED
        if self.process.status == 3:
            return Status.REJECTED
        if self.alarms:
            return Status.ALARMS
        return Status.PROVED if self.may_return or self.program.may_be_endless else Status.NO_RETURN


@dataclass(frozen=True)
class Analyser:
    path: Path
    parallel: int = 1  # Programs that run at once.

    def execute(self, command: str, program: Program, options: Sequence[str], limit: float) -> Finished:
        return execute([self.path, command, *program.files, "--quiet", *options, "--", *program.flags], limit)

    def run(self, command: str, program: Program, options: Sequence[str], limit: float) -> Run:
        process = self.execute(command, program, ["--format", "json", *options], limit)
        try:
            return Run(program, process, json.loads(process.output))
        except json.JSONDecodeError:
            return Run(program, process, {})

    def quickest(self, command: str, program: Program, options: Sequence[str], limit: float) -> Run:
        """The best of five runs, since noise only ever adds time. A run that gives no result is not repeated."""
        runs = [self.run(command, program, options, limit)]
        while len(runs) < 5 and runs[-1].report:
            runs.append(self.run(command, program, options, limit))
        return min(runs, key=lambda run: run.analysis_seconds)

    def each(self, work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """In order, and as soon as each is ready."""
        with ThreadPoolExecutor(self.parallel) as pool:
            yield from pool.map(work, items)

    def run_suite(self, command: str, suite: Suite, options: Sequence[str] = ()) -> Iterator[Run]:
        if not any(option.startswith("--checks") for option in options):
            options = [*suite.checks, *options]
        return self.each(lambda program: self.run(command, program, options, suite.limit), suite.programs)
