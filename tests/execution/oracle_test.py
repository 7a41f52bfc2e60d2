#!/usr/bin/env python3
"""The harness itself: it must see each kind of failure, and object to claims that a run contradicts."""

import tempfile
import unittest
from pathlib import Path

from generator import PRELUDE, generate
from instrument import Loop, Observation, Runner, with_invariants
from oracle import with_assertions, wrong_verdicts
from shrink import shrink

BODY = PRELUDE.count("\n") + 3  # The line of the first statement.


def program(*statements: str) -> str:
    return "\n".join([PRELUDE, "int main(void) {", *statements, "return 0;", "}"])


def observe(*programs: str) -> list[Observation]:
    with tempfile.TemporaryDirectory() as folder:
        return Runner(Path(folder)).observe(list(programs), Path(folder))


class OracleTest(unittest.TestCase):
    def test_sees_each_kind_of_failure_at_its_line(self) -> None:
        faults = {"assertion": "assert(input() < 12);", "overflow": "int x = input() + 1;",
                  "division": "int x = 1 / input();", "shift": "unsigned x = 1u << input();",
                  "bounds": "int a[3], *p = a; p[input() & 3] = 0;", "null": "int *p = 0; *p = 1;",
                  "lifetime": "int *p = malloc(4); free(p); *p = 1;", "uninitialized": "int x, y = DEFINED(x);"}
        for kind, seen in zip(faults, observe(*(with_invariants(program(text), []) for text in faults.values()))):
            self.assertEqual([line for line, kinds in seen.failures if kind in kinds], [BODY], kind)
            self.assertTrue(wrong_verdicts([{"line": BODY, "kind": kind, "verdict": "proved"}], seen))
            self.assertFalse(wrong_verdicts([{"line": BODY, "kind": kind, "verdict": "unproved"}], seen))

    def test_sees_the_overrun_of_a_last_member_into_valid_memory(self) -> None:
        texts = [program(f"{kind} {{ int first; char last[4]; }} two[2] = {{0}}; two[0].last[input() & 7] = 1;")
                 for kind in ("struct", "union")]
        self.assertEqual([seen.failures for seen in observe(*texts)], [[(BODY, ["bounds"])]] * 2)

    def test_sees_a_string_leave_its_array(self) -> None:
        texts = [program('char a[2] = "ab"; strlen(a);'), program('char a[2]; strcpy(a, "ab");')]
        self.assertEqual([seen.failures for seen in observe(*(with_invariants(text, []) for text in texts))],
                         [[(BODY, ["bounds"])]] * 2)

    def test_reads_invariants_over_the_integers_at_each_kind_of_head(self) -> None:
        text = program("unsigned i, j = 0, k = 0;", "for (i = 0; i < 5; i++) {}", "while (j < 5) j++;",
                       "do { k++; } while (k < 5);")
        loops = [Loop(BODY + 1 + at, 1, [f"{name} - 1 <= 4", f"{name} <= 4"], [name]) for at, name in enumerate("ijk")]
        self.assertEqual(observe(with_invariants(text, loops))[0].broken, [(BODY + 1, 1), (BODY + 2, 1)])

    def test_probes_become_assertions_that_end_as_predicted(self) -> None:
        texts = [program("int n = input() & 7;", f"PROBE((long)n + {offset});") for offset in range(12)]
        predicted = observe(*texts)
        real = observe(*(with_invariants(with_assertions(text, seen), []) for text, seen in zip(texts, predicted)))
        self.assertTrue(any(seen.failures for seen in predicted))
        self.assertEqual([seen.failures for seen in real], [seen.failures for seen in predicted])

    def test_a_seed_gives_one_program(self) -> None:
        self.assertEqual(generate(7), generate(7))
        self.assertNotEqual(generate(7), generate(8))

    def test_shrinking_keeps_only_what_matters(self) -> None:
        text = "int main(void) {\n  a();\n  if (b) {\n    bad();\n    c();\n  }\n}\n"
        self.assertEqual(shrink(text, lambda smaller: "bad" in smaller), "int main(void) {\n    bad();\n}\n")


if __name__ == "__main__":
    unittest.main()
