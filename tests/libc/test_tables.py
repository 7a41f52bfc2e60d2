# mypy: allow-untyped-defs, allow-untyped-calls, allow-any-generics, no-check-untyped-defs
"""Holds the tables against glibc's own headers."""

import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import ISO_HEADERS, PRELUDE, alarms, check, includes, table_lines


def prototypes(text, *flags):
    """The preprocessed declaration of each function, as GCC sees it."""
    code = subprocess.check_output(["gcc", "-E", "-P", *flags, "-"], input=text, text=True)
    found = (re.match(r"\s*(?:__extension__\s+)?extern [^(]*?(\w+) ?\(", each) for each in re.split(r"[;}]", code))
    return {match[1]: " ".join(match.string.split()) for match in found if match}


def without_model(names, prelude, *flags):
    """Those of the functions that are listed as having no body, when a program calls them through a pointer."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "all.c"
        source.write_text(prelude + "int input(void);\nint main(void) {\n" + "".join(
            f"  if (input()) {{ ((void (*)(void))({name}))(); return 0; }}\n" for name in names) + "}\n")
        report = check(source, "--domain", "interval", "--", *flags)
    listed = " ".join(report["assumptions"] + [each["message"] for each in alarms(report)])
    return sorted(set(re.findall(r"(\w+)'? has no (?:body|model)", listed)) & set(names))


def roles(line):
    text = line.partition("->")[0]
    while "(" in text:
        text = re.sub(r"\(([^()]*)\)", lambda match: "<" + match[1].replace(",", ";") + ">", text)
    return [role.strip() for role in text.split(",")]


class Tables(unittest.TestCase):
    def test_each_line_fits_its_prototype(self):
        flags = ["-O2", "-D_FORTIFY_SOURCE=2"]
        declared = prototypes(PRELUDE, *flags)
        names = [name for name in table_lines() if name in declared]
        self.assertGreater(len(names), 800)
        fortified = "".join(declared[name] + ";\n" for name in names if name.endswith(("_chk", "_2")))
        self.assertEqual(without_model(names, PRELUDE + fortified), [])

    def test_each_function_of_c17_has_a_model(self):
        headers = includes(ISO_HEADERS)
        names = [name for name in prototypes(headers, "-std=c17") if not name.startswith("_") and name != "setjmp"]
        self.assertGreater(len(names), 400)
        self.assertEqual(without_model(names, headers, "-std=c17"), [])

    def test_roles_agree_with_the_attributes(self):
        """A parameter that must not be null is never optional, and one that is written is never only read."""
        declared = prototypes(PRELUDE)
        compared = 0
        for name, line in table_lines().items():
            given = roles(line)
            for numbers in re.findall(r"__nonnull__ \(([\d, ]+)\)", declared.get(name, "")):
                for number in numbers.split(","):
                    compared += 1
                    self.assertFalse(given[int(number) - 1].endswith("?"), name)
            for mode, number in re.findall(r"__access__ \(__(read_only|write_only|read_write)__, (\d+)",
                                           declared.get(name, "")):
                compared += 1
                role = given[int(number) - 1]
                self.assertTrue(role == "*" or role.startswith("OUT") == (mode != "read_only"), name)
        self.assertGreater(compared, 250)


if __name__ == "__main__":
    unittest.main()
