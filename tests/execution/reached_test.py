#!/usr/bin/env python3
"""The comparison with coverage must object when the analysis has missed code that runs. Takes the path of stratify."""

import sys
import tempfile
import unittest
from pathlib import Path

from reached import Bench, Program

STRATIFY = Path(sys.argv.pop(1)).resolve()
TEXT = """\
#include <assert.h>
#define EITHER(a, b) ((a) || (b))
int input(void), mode = MODE, table[4];
static int helper(int n) { return n & 3; }
int main(void) {
  int n = input();
  if (mode == 1) return table[helper(n)];
  if (mode == 2) assert(n != 1001);
  return EITHER(mode < 5 && ')',
                table[n & 3]);
}
"""


class ReachedTest(unittest.TestCase):
    def setUp(self) -> None:
        self.bench = Bench(STRATIFY, Path(self.enterContext(tempfile.TemporaryDirectory())))

    def faults(self, run: str, analysed: str) -> list[str]:
        coverage = self.bench.cover(Program("modes", TEXT.replace("MODE", run)))
        assert coverage
        return self.bench.compare(TEXT.replace("MODE", analysed), coverage)

    def test_accepts_code_that_is_passed_over_on_a_line_that_runs(self) -> None:
        self.assertEqual(self.faults("0", "0"), [])
        self.assertEqual(self.bench.counts["unreachable places"], 2)

    def test_objects_to_a_check_and_a_function_that_run(self) -> None:
        self.assertEqual(self.faults("1", "0"), ["line 7, column 25 of subject.c runs, but is called unreachable",
                                                 "helper runs, but is listed as unreached"])

    def test_objects_to_an_assertion_that_runs(self) -> None:
        self.assertEqual(self.faults("2", "0"), ["line 8, column 18 of subject.c runs, but is called unreachable"])

    def test_runs_only_closed_programs_and_counts_only_whole_runs(self) -> None:
        for text in ("int getpid(void); int main(void) { return getpid(); }",
                     "void exit(int); int main(void) { exit(0); }"):
            self.assertIsNone(self.bench.cover(Program("left out", text)))


if __name__ == "__main__":
    unittest.main()
