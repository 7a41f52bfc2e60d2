"""Runs the `console` blocks of the README and of docs/, and compares what they print with what the page shows.

The commands of a page run in order, in one scratch folder that holds a copy of the bundled programs.
`python3 tests/cli/test_manual.py` rewrites the pages with today's output.
"""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from session import BUILD, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def with_fresh_output(page: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        for examples in ("examples", "bench/kernels"):
            shutil.copytree(ROOT / examples, Path(folder, examples))
        Path(folder, "build").symlink_to(BUILD)
        environment = {**os.environ, "PATH": f"{BUILD}:{BUILD}/toolchain:{os.environ['PATH']}"}

        def run(command: str) -> str:
            process = subprocess.run(["bash", "-c", command], cwd=folder, env=environment, stdout=subprocess.PIPE,
                                     stderr=subprocess.STDOUT, text=True, check=False)
            return f"$ {command}\n{process.stdout}"

        def rerun(block: re.Match[str]) -> str:
            return "```console\n" + "".join(map(run, re.findall(r"^\$ (.*)", block[1], re.MULTILINE))) + "```"

        return re.sub(r"```console\n(.*?)```", rerun, page, flags=re.DOTALL)


class Manual(unittest.TestCase):
    maxDiff = None

    def test_examples_print_what_the_pages_show(self) -> None:
        for page in PAGES:
            with self.subTest(page.name):
                self.assertEqual(page.read_text(), with_fresh_output(page.read_text()))

    def test_links_lead_somewhere(self) -> None:
        for page in PAGES:
            prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL)
            for target in re.findall(r"\]\((?!\w+:)([^)#]+)", prose):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")


if __name__ == "__main__":
    for stale in PAGES:
        stale.write_text(with_fresh_output(stale.read_text()))
