"""Other tools, on the same programs in the same run."""

import shutil
import tempfile
from pathlib import Path

from harness import frama_c
from harness.analyser import Run, Status
from harness.corpus import ASSERTIONS, Suite
from harness.process import Finished
from harness.table import table

from . import plots
from .study import NO_CORPUS, Study


def outcomes(study: Study, suite: Suite) -> dict[str, list[tuple[bool, Finished]]]:
    """For each tool on the PATH and each program: whether it was proved, and at what cost."""
    found = {"Stratify": [(run.status is Status.PROVED, run.process) for run in study.runs("check", [suite])]}
    if shutil.which("frama-c"):
        for options in ((), ("-eva-precision", "7" if suite.checks == ASSERTIONS else "3")):
            found[" ".join(["Frama-C Eva", *options])] = list(
                study.analyser.each(lambda program: frama_c.eva(program, suite, options), suite.programs))
    return found


def peers(study: Study) -> str:
    """Proofs against time, beside the peers"""
    rows, pictures = [], ""
    for suite in study.corpora:
        tools = outcomes(study, suite)
        rows += [[suite.name, tool, f"{sum(is_proved for is_proved, _ in results)} of {len(results)}",
                  sum(process.seconds for _, process in results), sum(process.status is None for _, process in results)]
                 for tool, results in tools.items()]
        seconds = {tool: [process.seconds for is_proved, process in results if is_proved]
                   for tool, results in tools.items()}
        if any(seconds.values()):
            pictures += "\n" + plots.proofs_against_time(suite.name, seconds, study.folder / f"proofs-{suite.name}.svg")
    return table(["suite", "tool", "proved", "seconds", "time-outs"], rows) + pictures if rows else NO_CORPUS


def wp(study: Study) -> str:
    """Our Loopy proofs that Frama-C's WP confirms"""
    suites = study.named("loopy-loops")
    if not suites:
        return NO_CORPUS
    if not all(map(shutil.which, ("frama-c", "why3", "z3"))):
        return "This experiment needs frama-c, why3 and z3 on the PATH.\n"
    limit = suites[0].limit
    proofs = [run for run in study.runs("check", suites) if run.status is Status.PROVED]
    with tempfile.TemporaryDirectory() as folder:
        why3 = frama_c.configure_why3(Path(folder))

        def confirm(numbered: tuple[int, Run]) -> tuple[str, ...] | None:
            """The options with which WP succeeds."""
            annotated = Path(folder, f"{numbered[0]}.c")
            export = [*ASSERTIONS, "--format", "acsl", "-o", str(annotated)]
            study.analyser.execute("invariants", numbered[1].program, export, limit)
            return next((options for options in ((), frama_c.WITHOUT_ERRORS)
                         if annotated.exists() and frama_c.wp(annotated, why3, 3 * limit, options)), None)

        answers = list(study.analyser.each(confirm, enumerate(proofs)))
    counts = [len(suites[0].programs), len(proofs), answers.count(()), answers.count(frama_c.WITHOUT_ERRORS)]
    header = ["programs", "proved by us", "confirmed by WP", f"more with `{' '.join(frama_c.WITHOUT_ERRORS)}`"]
    return table(header, [counts]) + "".join(
        f"\n- Not confirmed: {run.program.name}" for run, answer in zip(proofs, answers) if answer is None) + "\n"
