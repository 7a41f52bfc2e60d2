"""Runs `stratify contracts` on a small library, and hands its header to `check` and to Frama-C."""

import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
STRATIFY = os.environ.get("STRATIFY", str(HERE.parents[1] / "build/stratify"))


def alarms(*arguments: str) -> list[tuple[str, str]]:
    done = subprocess.run([STRATIFY, "check", "--format", "json", "-q", *arguments], cwd=HERE, capture_output=True)
    checks = json.loads(done.stdout)["checks"]
    return [(each["kind"], each["message"]) for each in checks if each["verdict"] in ("unproved", "violated")]


class Contracts(unittest.TestCase):
    header: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.header = Path(cls.enterClassContext(tempfile.TemporaryDirectory())) / "contracts.h"
        subprocess.run([STRATIFY, "contracts", "-q", "library.c", "-o", cls.header], cwd=HERE, check=True)

    def test_they_say_what_a_person_would(self) -> None:
        text = self.header.read_text()
        for clause in ["requires 0 <= digit <= 9;", "requires parts >= 1;", "requires length % 16 == 0;",
                       r"requires \valid(out + (0 .. 2 * count));", "requires valid_read_string(name);",
                       r"requires spaces == \null || \valid(spaces);", r"\separated((char *)to + (0 .. bytes - 1),",
                       "ensures r->head <= 7;", "requires s->length <= s->capacity;", "requires f->stages >= 1;",
                       r"\valid(s->data + (0 .. s->capacity - 1));",
                       r"\valid_read(f->gains + (0 .. 2 * f->stages - 1));"]:
            self.assertIn(clause, text)

    def test_they_prove_the_library(self) -> None:
        self.assertNotEqual(alarms("library.c"), [])
        self.assertEqual(alarms("library.c", "--contracts", str(self.header)), [])

    def test_a_caller_is_held_to_them(self) -> None:
        self.assertEqual(alarms("caller.c", "--contracts", str(self.header), "--", "-DLAST=9"), [])
        self.assertEqual(alarms("caller.c", "--contracts", str(self.header), "--", "-DLAST=10"),
                         [("contract", "the precondition '0 <= digit <= 9' of 'square' may not hold")])

    @unittest.skipUnless(shutil.which("frama-c") or "CI" in os.environ, "frama-c is not installed")
    def test_frama_c_reads_them(self) -> None:
        subprocess.run(["frama-c", self.header], check=True, capture_output=True)


class Containers(unittest.TestCase):
    def test_invariants_prove_the_library_and_suit_a_caller(self) -> None:
        header = Path(self.enterContext(tempfile.TemporaryDirectory())) / "contracts.h"
        subprocess.run([STRATIFY, "contracts", "-q", "containers.c", "-o", header], cwd=HERE, check=True)
        for clause in ["requires size >= 1;", "ensures r->head < r->size;", "requires s->top <= 3;",
                       "requires p->used <= size;",
                       "ensures v->count <= v->capacity;", r"\valid_read(v->items + (0 .. v->count - 1));"]:
            self.assertIn(clause, header.read_text())
        self.assertEqual(alarms("containers.c", "--contracts", str(header), "--", "-DCALLER"), [])

    def test_the_end_of_a_range_need_not_be_valid(self) -> None:
        source = Path(self.enterContext(tempfile.TemporaryDirectory())) / "range.c"
        source.write_text("void clear(int *begin, int *end) { while (begin < end) *begin++ = 0; }")
        done = subprocess.run([STRATIFY, "contracts", "-q", source], capture_output=True, text=True, check=False)
        self.assertIn("1 line still has an alarm", done.stdout)
        self.assertNotIn("requires", done.stdout)


if __name__ == "__main__":
    unittest.main()
