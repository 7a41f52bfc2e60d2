"""A test case with a folder of its own, in which it runs the program."""

import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("STRATIFY_BUILD", ROOT / "build"))
STRATIFY = BUILD / "stratify"

OVERRUN = """\
int table[8];
static void put(int i) { table[i] = 1; }
int main(int argc, char **argv) {
  if (argc <= 8) put(argc);
}
"""


def needs(program: str) -> Any:
    """Skips a test on a system that does not package the program; never in CI."""
    return unittest.skipUnless(shutil.which(program) or "CI" in os.environ, f"{program} is not installed")


class Session(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copy(ROOT / "examples/ramp.c", self.folder)
        self.write("overrun.c", OVERRUN)

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def command(self, *words: str | Path, status: int = 0, stdin: str = "") -> subprocess.CompletedProcess[str]:
        process = subprocess.run(words, cwd=self.folder, input=stdin, capture_output=True, text=True, check=False,
                                 env={**os.environ, "PWD": str(self.folder)})  # Frama-C trusts PWD.
        self.assertEqual(process.returncode, status, f"{words}\n{process.stdout[-2000:]}{process.stderr}")
        return process

    def stratify(self, *words: str, status: int = 0) -> str:
        return self.command(STRATIFY, *words, status=status).stdout

    def report(self, *words: str, status: int = 0) -> Any:
        return json.loads(self.stratify(words[0], "--format", "json", *words[1:], status=status))

    def refusal(self, *words: str) -> str:
        process = self.command(STRATIFY, *words, status=2)
        self.assertEqual(process.stdout, "")
        return process.stderr
