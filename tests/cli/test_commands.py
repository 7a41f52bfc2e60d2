"""Options, exit statuses, output files, the terminal and the shells."""

import json
import os
import pty
import signal
import subprocess

import yaml
from session import OVERRUN, ROOT, STRATIFY, Session


class Usage(Session):
    def test_wrong_usage_says_why(self) -> None:
        self.write("broken.c", "int main(void) { return 0 }\n")
        causes = {"": "no command", "prove ramp.c": "'prove' is not a command", "check": "no input",
                  "check missing.c": "missing.c", "check broken.c": "broken.c:1:", "check ramp.c --fast": "'--fast'",
                  "check ramp.c -DN=1": "after '--'", "check ramp.c --scheme best": "classic, restricted",
                  "check ramp.c --scheme": "--scheme", "check ramp.c --format dot": "text, json, sarif, html",
                  "check ramp.c --jobs 0": "--jobs", "check ramp.c --delay -1": "--delay",
                  "check ramp.c --time-limit nan": "--time-limit", "check ramp.c --checks bounds,": "--checks",
                  "check ramp.c --entry absent": "absent", "strata ramp.c --baseline b": "'--baseline'",
                  "check ramp.c --baseline b": "b: cannot read", "generate fish": "man, bash, zsh"}
        for line, cause in causes.items():
            with self.subTest(line):
                self.assertIn(cause, self.refusal(*line.split()))

    def test_help_and_version(self) -> None:
        self.assertIn("Examples:", self.stratify("--help"))
        self.assertIn("--narrowing N", self.stratify("compare", "--help"))
        self.assertRegex(self.stratify("--version"), r"^stratify \d+\.\d+\.\d+\n$")

    def test_only_check_fails_on_an_alarm(self) -> None:
        self.stratify("check", "ramp.c")
        self.assertIn("through this call to 'put'", self.stratify("check", "overrun.c", status=1))
        self.stratify("check", "--checks", "null,shift", "overrun.c")
        for command in ("invariants", "strata", "compare"):
            self.stratify(command, "overrun.c")

    def test_files_options_and_flags_mix(self) -> None:
        self.write("main.c", "int half(int);\nint main(void) { return half(DIVISOR); }\n")
        self.write("half.c", "int half(int n) { return 8 / n; }\n")
        self.stratify("check", "--entry", "main", "main.c", "--jobs=1", "half.c", "--", "-DDIVISOR=2")
        self.stratify("check", "main.c", "half.c", "--", "-DDIVISOR=0", status=1)

    def test_json_has_its_documented_shape(self) -> None:
        report = self.report("check", "overrun.c", "--certify", status=1)
        alarm = next(check for check in report["checks"] if check["verdict"] == "unproved")
        self.assertEqual([alarm[key] for key in ("file", "line", "function", "kind")],
                         ["overrun.c", 2, "put", "bounds"])
        self.assertEqual((report["format"], report["complete"], report["certificate"]["invalid"]), (1, True, 0))
        self.assertEqual(self.report("strata", "ramp.c")["functions"][0]["strata"][0], ["i"])
        self.assertIs(self.report("invariants", "ramp.c")["functions"][0]["may_return"], True)
        [loop] = self.report("compare", "ramp.c", "--bare")["loops"]
        self.assertEqual((loop["function"], loop["line"], loop["relation"]), ("main", 5, "stronger"))

    def test_a_confirmed_alarm_keeps_its_verdict_and_has_a_reproducer(self) -> None:
        checks = self.report("check", "overrun.c", "--reproducers", "failing", status=1)["checks"]
        [alarm] = [check for check in checks if "counterexample" in check]
        example = alarm["counterexample"]
        self.assertEqual((alarm["verdict"], example["values"]), ("unproved", ["i == 8"]))
        self.assertEqual([(item["function"], item["name"], item["value"]) for item in example["inputs"]],
                         [("main", "argc", "8")])
        self.assertEqual((self.folder / "failing/overrun-2-bounds.c").read_text(), example["reproducer"])
        self.assertNotIn("confirmed", self.stratify("check", "overrun.c", "--no-counterexamples", status=1))

    def test_json_is_utf8_whatever_the_file_is_called(self) -> None:
        name = os.fsdecode(b"caf\xe9.c")
        self.write(name, OVERRUN)
        self.assertEqual(self.report("check", name, status=1)["checks"][0]["file"], "caf\ufffd.c")

    def test_an_interrupt_gives_a_sound_partial_result(self) -> None:
        # The signal is pending when the program starts, so the outcome does not depend on timing.
        def interrupt_self() -> None:
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            os.kill(os.getpid(), signal.SIGINT)

        process = subprocess.run([STRATIFY, "check", "overrun.c", "--format", "json"], cwd=self.folder,
                                 capture_output=True, preexec_fn=interrupt_self, check=False)
        self.assertEqual((process.returncode, json.loads(process.stdout)["complete"]), (1, False))

    def test_colour_needs_a_terminal_and_consent(self) -> None:
        def on_terminal(no_color: str) -> bytes:
            reader, writer = pty.openpty()
            subprocess.run([STRATIFY, "check", "ramp.c"], cwd=self.folder, stdout=writer, check=True,
                           env={"TERM": "xterm", "NO_COLOR": no_color})
            shown = os.read(reader, 4096)
            os.close(reader)
            os.close(writer)
            return shown

        self.assertIn(b"\x1b[", on_terminal(""))
        self.assertNotIn(b"\x1b[", on_terminal("1"))
        self.assertNotIn("\x1b[", self.stratify("check", "ramp.c"))


class OutputFiles(Session):
    def test_a_file_is_replaced_whole_or_not_at_all(self) -> None:
        output = self.write("out.txt", "old")
        output.chmod(0o640)
        self.refusal("check", "missing.c", "-o", "out.txt")
        self.assertEqual(output.read_text(), "old")
        with output.open() as reader:
            self.assertEqual(self.stratify("check", "ramp.c", "-o", "out.txt"), "")
            self.assertEqual(reader.read(), "old")
        self.assertIn("No alarms", output.read_text())
        self.assertEqual(output.stat().st_mode & 0o777, 0o640)
        self.assertEqual(list(self.folder.glob(".*")), [])

    def test_no_input_is_overwritten_under_any_name(self) -> None:
        header = self.write("size.h", "#define SIZE 2\n")
        source = self.write("user.c", '#include "size.h"\nint main(void) { return SIZE; }\n')
        (self.folder / "soft").symlink_to(source)
        (self.folder / "hard").hardlink_to(source)
        for name in ("user.c", "./user.c", "size.h", "soft", "hard"):
            for option in ("-o", "--write-baseline"):
                self.assertIn("will not overwrite", self.refusal("check", "user.c", option, name))
        self.assertEqual(header.read_text(), "#define SIZE 2\n")

    def test_the_database_is_not_overwritten(self) -> None:
        self.write("compile_commands.json", '[{"directory": ".", "file": "ramp.c", "command": "cc ramp.c"}]')
        for project in (".", "compile_commands.json"):
            self.assertIn("will not overwrite", self.refusal("check", "-p", project, "-o", "compile_commands.json"))

    def test_an_unwritable_place_is_named(self) -> None:
        for name in ("absent/out", ".", "ramp.c/out"):
            self.assertIn(f"{name}: cannot write", self.refusal("check", "ramp.c", "-o", name))


class Adoption(Session):
    def test_a_baseline_fails_on_new_alarms_only(self) -> None:
        self.stratify("check", "overrun.c", "--write-baseline", "known.json")
        self.write("overrun.c", "\n\n" + OVERRUN)
        self.assertIn("1 in the baseline", self.stratify("check", "overrun.c", "--baseline", "known.json"))
        self.write("overrun.c", OVERRUN.replace("  if", "  table[0] = 1 / (argc - 3);\n  if"))
        text = self.stratify("check", "overrun.c", "--baseline", "known.json", status=1)
        self.assertIn("[division]", text)
        self.assertNotIn("[bounds]", text)

    def test_a_suppressed_alarm_is_counted_and_not_proved(self) -> None:
        self.write("overrun.c", OVERRUN.replace("= 1; }", "= 1; } // stratify-ignore bounds: few arguments"))
        self.assertIn("1 suppressed", self.stratify("check", "overrun.c"))
        excused = [check for check in self.report("check", "overrun.c")["checks"] if "suppressed" in check]
        self.assertEqual([(check["verdict"], check["suppressed"]) for check in excused],
                         [("unproved", "few arguments")])
        self.assertEqual(json.loads(self.stratify("check", "overrun.c", "--format", "sarif"))["runs"][0]["results"], [])


class Hooks(Session):
    def test_the_action_fails_on_an_alarm_and_leaves_sarif(self) -> None:
        (self.folder / "unpacked/bin").mkdir(parents=True)
        (self.folder / "unpacked/bin/stratify").symlink_to(STRATIFY)
        self.command("tar", "-czf", "stratify.tar.gz", "unpacked")
        [step] = yaml.safe_load((ROOT / "action.yml").read_text())["runs"]["steps"]
        settings = {"GITHUB_ACTION_PATH": ROOT, "TARBALL": "stratify.tar.gz", "SARIF": "found.sarif"}
        self.assertEqual(set(step["env"]), {"TARBALL", "SARIF", "ARGUMENTS"})
        for file, status in (("ramp.c", 0), ("overrun.c", 1)):
            self.command("env", *(f"{name}={value}" for name, value in settings.items()), f"ARGUMENTS='{file}'\n-- -DX",
                         "bash", "-c", step["run"], status=status)
            self.assertEqual(len(json.loads((self.folder / "found.sarif").read_text())["runs"][0]["results"]), status)

    def test_the_commit_hook_checks_the_configured_program(self) -> None:
        [hook] = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
        self.assertRegex("src/queue.h", hook["files"])
        self.write("stratify.toml", 'files = ["overrun.c"]\n')
        self.assertIn("[bounds]", self.stratify(*hook["entry"].split()[1:], status=1))


class Shells(Session):
    def test_groff_reads_the_man_page_without_a_warning(self) -> None:
        page = self.command("groff", "-man", "-ww", "-Tascii", "-P-cbou", stdin=self.stratify("generate", "man"))
        self.assertEqual(page.stderr, "")
        self.assertIn("--write-baseline FILE", page.stdout)

    def test_bash_completes(self) -> None:
        script = self.stratify("generate", "bash")
        for line, offered in [("inv", "invariants"), ("check --sch", "--scheme"), ("strata --format d", "dot"),
                              ("check --checks null,sh", "null,shift"), ("check ra", "ramp.c")]:
            probe = f'COMP_WORDS=(stratify {line}); COMP_CWORD={len(line.split())}; _stratify; echo "${{COMPREPLY[*]}}"'
            self.assertEqual(self.command("bash", stdin=script + probe).stdout.strip(), offered)

    def test_zsh_completes(self) -> None:
        self.write("_stratify", self.stratify("generate", "zsh"))
        driver = """
            zmodload zsh/zpty
            zpty shell zsh -f
            zpty -w shell 'fpath=($PWD $fpath); autoload compinit; compinit -u -D; stratify() { print "got:$*:$#" }'
            zpty -w shell $'stratify inv\\t--sch\\tup\\t--format wi\\tram\\t'
            zpty -r shell line '*got:*:[0-9]*'
            print -r -- $line"""
        self.assertIn("got:invariants --scheme upto --format witness ramp.c:",
                      self.command("env", "TERM=xterm", "zsh", "-fc", driver).stdout)
