"""The benchmark commands, on corpora of a few lines."""

import sys

from session import OVERRUN, ROOT, STRATIFY, Session, needs

COUNTER = "int main(void) {\n  int i = 0;\n  while (i < 9) { i++; }\n  //@ assert i == %d;\n  return 0;\n}\n"
ALIGNED = """#include <stdlib.h>
int main(void) {
  void *block = 0;
  if (posix_memalign(&block, 16, sizeof(int)) == 0 && block) *(int *)block = 1;
  return 0;
}
"""


class Benchmarks(Session):
    def bench(self, script: str, *words: str) -> str:
        """The output, with the padding of its tables removed."""
        output = self.command(sys.executable, ROOT / "bench" / script, "--stratify", STRATIFY, *words).stdout
        return " ".join(output.split())

    def test_a_program_counts_only_if_main_may_return(self) -> None:
        self.write("plain/good.c", COUNTER % 9)
        self.write("plain/endless.c", "int main(void) { for (;;) {} }\n")
        self.write("plain/overrun.c", OVERRUN)
        self.write("plain/broken.c", "int main(\n")
        output = self.bench("run.py", "plain", "--failures")
        self.assertIn("| programs | proved | never returns | alarms | refused |", output)
        self.assertIn("| plain | 4 | 1 | 1 | 1 | 1 |", output)
        self.assertIn("overrun.c 1 bounds", output)
        self.assertIn("| plain | 4 | 2 |", self.bench("run.py", "plain", "--", "--checks", "null"))

    def test_a_survey_counts_the_lines_with_an_alarm(self) -> None:
        self.write("trees/one/main.c", "int main(void) {\n  int cells[SIZE] = {0};\n  return cells[2] + cells[3];\n}\n")
        entries = ", ".join(f'{{"name": "size{size}", "tree": "one", "files": ["*.c"], "flags": ["-DSIZE={size}"]}}'
                            for size in (2, 4))
        self.write("list.json", f"[{entries}]")
        output = self.bench("survey.py", "list.json", "--trees", "trees")
        self.assertIn("| size2 | 1 |", output)
        self.assertIn("| size4 | 0 |", output)

    @needs("frama-c")
    def test_eva_gets_real_arguments_and_the_library_it_asks_for(self) -> None:
        self.write("plain/arguments.c", "int main(int argc, char **argv) { return argc > 1 && argv[0][0] == 'x'; }\n")
        self.write("plain/aligned.c", ALIGNED)
        output = self.bench("evaluate.py", "plain", "--out", "out", "--limit", "120", "--only", "peers")
        self.assertIn("| plain | Frama-C Eva | 2 of 2 |", output)

    @needs("frama-c")
    def test_the_evaluation_runs_on_a_corpus_laid_out_like_loopy(self) -> None:
        self.write("loopy/dataset/true.c", COUNTER % 9)
        self.write("loopy/dataset/false.c", COUNTER % 8)
        self.write("loopy/experiments/loop_invariants.txt", "../dataset/true.c\n../dataset/false.c\n")
        for empty in ("arrays", "recursive_functions"):
            self.write(f"loopy/experiments/{empty}.txt", "")
        output = self.bench("evaluate.py", "loopy", "--out", "out", "--limit", "120",
                            "--only", "iterates,improved,claims,ablations,accumulators,peers,wp")
        for expected in ("| kernels | listing2.c | main | 2 | 2 |", "| loopy-loops | Stratify | 1 of 2 |",
                         "| loopy-loops | Frama-C Eva | 1 of 2 |", "| default | 2 | 1 | 1 | 0 |", "| 2 | 1 | 1 |",
                         "`--without thresholds`", "in `restricted`: refuted by"):
            self.assertIn(expected, output)
        self.assertTrue((self.folder / "out/iterates.svg").is_file())
