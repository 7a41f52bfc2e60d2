"""What users stored with release 0.1.0, and what their scripts read, still serves. `released/` has its output."""

import json
import shutil
from collections.abc import Iterator
from typing import Any

from session import ROOT, Session


def shape(value: Any, path: str = "") -> Iterator[tuple[str, type]]:
    """Each field by its path, with its type."""
    yield path, type(value)
    if isinstance(value, dict):
        for key, item in value.items():
            yield from shape(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from shape(item, f"{path}[]")


class Released(Session):
    def setUp(self) -> None:
        super().setUp()
        shutil.copytree(ROOT / "tests/cli/released", self.folder, dirs_exist_ok=True)

    def test_json_keeps_every_field_and_alarm(self) -> None:
        old = json.loads((self.folder / "check.json").read_text())
        new = self.report("check", "overrun.c", "--certify", status=1)
        self.assertEqual(new["format"], old["format"])
        self.assertEqual(set(shape(old)) - set(shape(new)), set())

        def alarms(report: Any) -> list[list[object]]:
            keys = ("file", "line", "column", "function", "kind", "verdict", "fingerprint")
            return [[check[key] for key in keys] for check in report["checks"] if "fingerprint" in check]

        self.assertEqual(alarms(new), alarms(old))

    def test_a_baseline_still_excuses_its_alarms(self) -> None:
        self.assertIn("1 in the baseline", self.stratify("check", "overrun.c", "--baseline", "baseline.json"))
        self.write("overrun.c", (self.folder / "overrun.c").read_text().replace("  if", "  put(1 / (argc - 3));\n  if"))
        self.assertIn("[division]", self.stratify("check", "overrun.c", "--baseline", "baseline.json", status=1))
