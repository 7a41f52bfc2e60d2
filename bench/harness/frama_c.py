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

# Eva does not know that argv is an array of strings, so a main that takes arguments is called with some.
CALLER = """int main(int, char **);
volatile unsigned char any_byte;
int call_main(void) {
  static char word[8], *words[257];
  for (int i = 0; i < 7; i++) word[i] = any_byte % 128;
  /*@ loop unroll 256; */
  for (int i = 0; i < 256; i++) words[i] = word;
  return main(1 + any_byte, words);
}
"""


def run_eva(program: Program, limit: float, options: tuple[str, ...], report: Path) -> Finished:
    """Where Eva asks for a part of its C library, it runs again with that part, and only the second run is timed."""
    # Frama-C refuses a pragma inside a declaration; and it would stop at an uninitialised read, where we go on.
    flags = shlex.join(["-D_Pragma(x)=", *program.flags]).replace(",", "\\,")
    before: list[str | Path] = ["frama-c", *program.files]
    after: list[str | Path] = [f"-cpp-extra-args={flags}", "-no-warn-left-shift-negative", "-eva",
                               "-eva-initialized-locals", "-eva-no-show-progress", *options,
                               "-then", "-report-csv", report]
    if any(re.search(rb"\bmain\s*\(\s*int\b", file.read_bytes()) for file in program.files):
        caller = report.with_name("caller.c")
        caller.write_text(CALLER)
        before += [caller, "-main", "call_main"]
    process = execute([*before, *after], limit)
    wanted = sorted(set(re.findall(r"Consider adding 'FRAMAC_SHARE/(\S+)'", process.output)))
    if not wanted:
        return process
    share = execute(["frama-c", "-print-share-path"], limit).output.strip()
    return execute([*before, *(Path(share, part) for part in wanted), *after], limit)


def eva(program: Program, suite: Suite, options: tuple[str, ...]) -> tuple[bool, Finished]:
    """Whether Eva proves the suite's checks and, as is asked of us, finds that main may return."""
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.csv")
        process = run_eva(program, suite.limit, options, report)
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
