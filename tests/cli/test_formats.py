"""Each format against its specification and, where one is packaged, its real consumer."""

import hashlib
import json
import uuid
from xml.etree import ElementTree

import yaml
from session import BUILD, OVERRUN, Session, needs

LOOPS = """\
int cells[20];
int main(void) {
  int n = 0, twice = 0;
  for (int i = 0; i < 10; i++) { n++; twice += 2; }
  //@ assert twice == 2 * n;
  unsigned left = 7;
  do {
    left--; n++;
  } while (left > 0);
  //@ assert n == 17;
  int *p = cells;
  if (n > 0) while (p < cells + 20) p++;
  //@ assert p == cells + 20;
  return 0;
}
"""


class Formats(Session):
    def test_sarif_has_what_code_scanning_needs(self) -> None:
        def log(source: str) -> dict[str, object]:
            path = self.write("src/my file.c", source)
            found = json.loads(self.stratify("check", str(path), "--format", "sarif", status=1))
            self.assertEqual(found["version"], "2.1.0")
            [run] = found["runs"]
            [result] = run["results"]
            rule = run["tool"]["driver"]["rules"][result["ruleIndex"]]
            self.assertEqual((rule["id"], result["ruleId"]), ("bounds", "bounds"))
            self.assertTrue(all(rule[key]["text"] for key in ("shortDescription", "fullDescription", "help")))
            flow = result["codeFlows"][0]["threadFlows"][0]["locations"]
            steps = [step["location"]["message"]["text"] for step in flow]
            self.assertEqual(steps[1:3], ["argc is 8", "call to 'put'"])
            self.assertIn("external/cwe/cwe-787", rule["properties"]["tags"])
            self.assertIn("```c", rule["help"]["markdown"])
            place = result["locations"][0]["physicalLocation"]
            self.assertEqual(place["artifactLocation"]["uri"], "src/my%20file.c")
            region = place["region"]
            marked = source.split("\n")[region["endLine"] - 1][region["startColumn"] - 1:region["endColumn"] - 1]
            self.assertEqual(marked, "table[i]")
            return dict(result["partialFingerprints"])

        self.assertEqual(log(OVERRUN), log("\n\n" + OVERRUN.replace("static", "  /* é */ static")))

    @needs("frama-c")
    def test_wp_proves_the_annotated_source(self) -> None:
        self.write("loops.c", LOOPS.partition("  int *p")[0] + "}\n")  # With Z3, WP cannot order pointers.
        self.stratify("invariants", "loops.c", "--format", "acsl", "-o", "annotated.c")
        self.command("why3", "config", "detect", "-C", "why3.conf")
        prove = ("env", "WHY3CONFIG=why3.conf", "frama-c", "-wp", "-wp-prover", "z3", "-wp-timeout", "30")
        self.assertRegex(self.command(*prove, "annotated.c").stdout, r"Proved goals:\s*(\d+) / \1\n")

    def test_a_witness_describes_its_task_and_holds_in_c(self) -> None:
        self.write("loops.c", LOOPS)
        [entry] = yaml.safe_load(self.stratify("invariants", "loops.c", "--format", "witness"))
        metadata = entry["metadata"]
        self.assertEqual((entry["entry_type"], metadata["format_version"]), ("invariant_set", "2.0"))
        self.assertEqual(uuid.UUID(metadata["uuid"]).version, 4)
        self.assertEqual(metadata["task"]["input_file_hashes"], {"loops.c": hashlib.sha256(LOOPS.encode()).hexdigest()})
        invariants = [item["invariant"] for item in entry["content"]]
        self.assertEqual([(item["type"], item["location"]["line"], item["location"]["column"]) for item in invariants],
                         [("loop_invariant", 4, 3), ("location_invariant", 7, 6), ("loop_invariant", 12, 14)])
        first, second, third = (f"assert({item['value']})" for item in invariants)
        checked = LOOPS.replace("i < 10", f"{first}, i < 10").replace("do {", f"do {{ {second};")
        self.write("checked.c", "#include <assert.h>\n" + checked.replace("(p < ", f"({third}, p < "))
        self.command(BUILD / "toolchain/clang", "checked.c", "-o", "checked")
        self.command("./checked")

    def test_z3_confirms_the_obligations(self) -> None:
        answers = self.command("z3", "-in", stdin=self.stratify("invariants", "ramp.c", "--format", "smt2")).stdout
        self.assertEqual({line for line in answers.splitlines() if line in ("sat", "unsat", "unknown")}, {"unsat"})

    def test_graphviz_draws_the_strata(self) -> None:
        picture = self.command("dot", "-Tsvg", stdin=self.stratify("strata", "ramp.c", "--format", "dot"))
        self.assertEqual(picture.stderr, "")
        labels = {text.text for text in ElementTree.fromstring(picture.stdout).findall(".//{*}text")}
        self.assertLessEqual({"main", "i", "j", "{i}", "{i, j}"}, labels)
