"""stratify.toml."""

from session import Session

DIVIDE = '#include "divisor.h"\nint main(void) { return 8 / DIVISOR; }\n'


class Config(Session):
    def setUp(self) -> None:
        super().setUp()
        self.write("my [app]/src/main.c", DIVIDE)
        self.write("my [app]/include/divisor.h", "#ifndef DIVISOR\n#define DIVISOR 0\n#endif\n")

    def test_paths_start_from_its_folder(self) -> None:
        for flags in ('"-Iinclude"', '"-I", "include"'):
            self.write("my [app]/stratify.toml", f'files = ["src/*.c"]\nflags = [{flags}]\nformat = "json"\n')
            output = self.stratify("check", "--config", "my [app]/stratify.toml", status=1)
            self.assertIn('"my [app]/src/main.c"', output)
            self.assertIn("1 function", self.stratify("strata", "--config", "my [app]/stratify.toml"))

    def test_the_command_line_wins(self) -> None:
        self.write("stratify.toml", '\ufefffiles = "overrun.c"\r\nchecks = ["null", "shift"]\r\ntime_limit = 99.5\r\n'
                                    'flags = ["-Imy [app]/include", "-DDIVISOR=0"]\r\ncounterexamples = false\r\n')
        self.stratify("check")
        self.assertNotIn("confirmed", self.stratify("check", "--checks", "bounds", status=1))
        self.stratify("check", "--no-config", "overrun.c", status=1)
        self.stratify("check", "my [app]/src/main.c", "--checks", "division", status=1)
        self.stratify("check", "my [app]/src/main.c", "--checks", "division", "--", "-DDIVISOR=2")

    def test_a_fault_is_named_with_its_line(self) -> None:
        faults = {"efort = 4": "did you mean 'effort'", "effort = 12": "from 1 to 9", "effort = [1]": "not a list",
                  'certify = "yes"': "true or false", "[check]": "no sections", 'flags = "-DX -DY"': "expected a list",
                  'files = ["none/*.c"]': "no file matches", 'output = "x"': "belongs on the command line",
                  'volatile = "some"': "auto, any, stored", "effort 4": "expected '='", 'entry = ""': "empty"}
        for line, cause in faults.items():
            with self.subTest(line):
                self.write("stratify.toml", f"# Ours.\n{line}\n")
                self.assertRegex(self.refusal("check"), f"stratify.toml:2: .*{cause}")
        self.assertIn("absent.toml: cannot read", self.refusal("check", "--config", "absent.toml"))

    def test_it_is_not_overwritten(self) -> None:
        self.write("stratify.toml", "effort = 1\n")
        self.assertIn("will not overwrite", self.refusal("check", "ramp.c", "-o", "stratify.toml"))
