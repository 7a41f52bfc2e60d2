"""Compiles the printed facts about elements into their programs, and runs them on many inputs."""

import json
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

STRATIFY = sys.argv.pop(1)
CASES = Path(__file__).parents[1] / "cases/arrays"
BROKEN_FACT = 42
INPUT = """
#include <stdlib.h>
int input(void) { static int seeded; if (!seeded++) srand(atoi(getenv("SEED"))); return rand() % 40; }
"""


def as_c(fact):
    fact = re.sub(r"\\sum\(0, (.*?), \\lambda integer (\w+); (\w+\[\2\])\)",
                  r"({ long long total_ = 0; for (long long \2 = 0; \2 <= \1; \2++) total_ += \3; total_; })", fact)
    if match := re.fullmatch(r"\\forall integer (\w+); (.*?) ==> (.*)", fact):
        k, where, holds = match.groups()
        return f"for (long long {k} = -5; {k} < 2000; {k}++) if (({where}) && !({holds})) _Exit({BROKEN_FACT});"
    return f"if (!({fact})) _Exit({BROKEN_FACT});"


def loops_of(case):
    options = re.findall(r"// OPTIONS: (.*)", case.read_text())
    output = subprocess.run([STRATIFY, "invariants", case, "--format", "json", *" ".join(options).split()],
                            capture_output=True).stdout
    return [loop for function in json.loads(output)["functions"] for loop in function["loops"]]


def statuses(case, loops):
    """With the facts of each loop tested before each test of its condition."""
    lines = case.read_text().split("\n")
    for loop in loops:
        line, start = lines[loop["line"] - 1], loop["column"] - 1
        at = line.index(";" if line.startswith("for", start) else "(", start) + 1
        tests = " ".join(map(as_c, loop.get("quantified", [])))
        lines[loop["line"] - 1] = f"{line[:at]}({{ {tests} }}), {line[at:]}"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["cc", "-w", "-x", "c", "-", "-o", f"{folder}/run"], input=INPUT + "\n".join(lines), text=True,
                       check=True)
        return {subprocess.run([f"{folder}/run"], env={"SEED": str(seed)}).returncode for seed in range(40)}


class Quantified(unittest.TestCase):
    def test_facts_hold_in_runs(self):
        for name in ["shuffled-indices", "prefix-function", "sentinel-search", "free-list", "sums"]:
            with self.subTest(name):
                case = CASES / f"{name}.c"
                loops = loops_of(case)
                self.assertTrue(any(loop.get("quantified") for loop in loops))
                self.assertNotIn(BROKEN_FACT, statuses(case, loops))

    def test_a_wrong_fact_is_noticed(self):
        case = CASES / "shuffled-indices.c"
        loops = loops_of(case)
        self.assertIn(r"\forall integer k; 0 <= k && k < i ==> order[k] == k", loops[0]["quantified"])
        loops[1]["quantified"] = [r"\forall integer k; 0 <= k && k < n ==> order[k] == k"]
        self.assertIn(BROKEN_FACT, statuses(case, loops))


if __name__ == "__main__":
    unittest.main()
