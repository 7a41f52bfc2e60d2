"""What the experiments share."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean

from harness.analyser import Analyser, Run, Status
from harness.corpus import Suite

NO_CORPUS = "None of the corpora that this experiment needs was given.\n"


@dataclass
class Study:
    analyser: Analyser
    kernels: Suite  # Our own versions of the paper's five examples.
    corpora: list[Suite]
    folder: Path  # For the plots.
    finished: dict[tuple[str, Suite, tuple[str, ...]], list[Run]] = field(default_factory=dict)

    @property
    def suites(self) -> list[Suite]:
        return [self.kernels, *self.corpora]

    def named(self, *names: str) -> list[Suite]:
        return [suite for suite in self.corpora if suite.name in names]

    def runs(self, command: str, suites: Sequence[Suite], *options: str) -> list[Run]:
        """One run for each program. A run that an earlier experiment made is not made again."""
        for suite in suites:
            if (command, suite, options) not in self.finished:
                self.finished[command, suite, options] = list(self.analyser.run_suite(command, suite, options))
        return [run for suite in suites for run in self.finished[command, suite, options]]


def bare(scheme: str, widening: str = "standard", dependencies: str = "data") -> tuple[str, ...]:
    strata = () if scheme == "classic" else ("--dependencies", dependencies)
    return ("--bare", "--jobs", "1", "--scheme", scheme, "--widening", widening, *strata)


def proved(runs: Sequence[Run]) -> set[str]:
    return {run.program.name for run in runs if run.status is Status.PROVED}


def time_ratio(runs: Sequence[Run], baseline: Sequence[Run]) -> float:
    """The geometric mean of the ratios of analysis time. A time-out counts as its limit."""
    ratios = [run.analysis_seconds / base.analysis_seconds for run, base in zip(runs, baseline)
              if all(side.report or side.status is Status.TIME_OUT for side in (run, base))]
    return geometric_mean(ratios) if ratios else float("nan")


def time_outs(runs: Sequence[Run]) -> int:
    return sum(run.status is Status.TIME_OUT for run in runs)


def conjunction(invariant: Sequence[str]) -> str:
    return f"`{' && '.join(invariant)}`" if invariant else "true"
