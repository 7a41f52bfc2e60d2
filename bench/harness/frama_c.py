"""Frama-C: Eva as a peer, and WP as a checker of our invariants."""

import csv
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

from .corpus import ASSERTIONS, MEMORY_AND_ARITHMETIC, Program, Suite
from .process import Finished, execute

# What Eva calls the kinds of check that a suite selects.
EVA_KINDS = {
    ASSERTIONS: "user assertion|precondition of __FC_assert",
    MEMORY_AND_ARITHMETIC: "index_bound|mem_access|division_by_zero|shift|precondition of (?!__FC_assert)",
    (): "",
}

# Our invariants are those of the executions without a run-time error. These have WP consider the same ones.
WITHOUT_ERRORS = ("-wp-rte", "-wp-prop=-rte")


def eva(program: Program, suite: Suite, options: tuple[str, ...]) -> tuple[bool, Finished]:
    """Whether Eva proves the suite's checks and, as is asked of us, finds that main may return."""
    # Frama-C refuses a pragma inside a declaration; and it would stop at an uninitialised read, where we go on.
    flags = shlex.join(["-D_Pragma(x)=", *program.flags]).replace(",", "\\,")
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.csv")
        process = execute(["frama-c", *program.files, f"-cpp-extra-args={flags}", "-no-warn-left-shift-negative",
                           "-eva", "-eva-initialized-locals", "-eva-no-show-progress", *options,
                           "-then", "-report-csv", report], suite.limit)
        is_endless = re.search(r"end of function main:\s+NON TERMINATING", process.output)
        if process.status != 0 or (is_endless and not program.may_be_endless):
            return False, process
        rows = csv.DictReader(report.read_text().splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE)
        return not any(re.match(EVA_KINDS[suite.checks], row["property kind"])
                       and row["status"].startswith(("Unknown", "Invalid")) for row in rows), process


def configure_why3(folder: Path) -> Path:
    """Leaves the user's own configuration alone."""
    configuration = folder / "why3.conf"
    subprocess.run(["why3", "config", "detect", "-C", configuration], capture_output=True, check=True)
    return configuration


def wp(annotated: Path, why3: Path, limit: float, options: tuple[str, ...]) -> bool:
    """Whether WP proves every goal."""
    process = execute(["env", f"WHY3CONFIG={why3}", "frama-c", "-wp", "-wp-prover", "z3", "-wp-par", "1",
                       "-wp-timeout", "2", *options, annotated], limit)
    goals = re.search(r"Proved goals:\s*(\d+) / (\d+)", process.output)
    return process.status == 0 and goals is not None and goals[1] == goals[2]
