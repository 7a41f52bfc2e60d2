"""The HTML report in a real browser. Screenshots are left in the build folder, under screenshots/."""

import tempfile
from pathlib import Path

from browser import Browser
from session import BUILD, OVERRUN, Session, needs


@needs("chromium")
class Page(Session):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.browser = Browser(Path(cls.enterClassContext(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))))
        cls.addClassCleanup(cls.browser.close)
        (BUILD / "screenshots").mkdir(exist_ok=True)

    def open(self, *words: str, status: int) -> None:
        self.stratify("check", *words, "--format", "html", "-o", "report.html", status=status)
        self.browser.open(self.folder / "report.html")

    def tearDown(self) -> None:
        self.browser.screenshot(BUILD / "screenshots" / f"{self.id().rpartition('.test_')[2]}.png")
        self.assertEqual(self.browser.seen("Runtime.exceptionThrown"), [])
        requested = [event["request"]["url"] for event in self.browser.seen("Network.requestWillBeSent")]
        self.assertEqual(requested, [(self.folder / "report.html").as_uri()])

    def test_source_text_stays_text(self) -> None:
        markup = '// </script><b id="intruder">é &amp; <!-- {{results}}'
        self.write("<i>.c", OVERRUN + markup)
        self.open("<i>.c", status=1)
        self.assertEqual(self.browser.texts(".line")[-1], markup)
        self.assertEqual(self.browser.texts("#intruder, i"), [])
        self.assertEqual(self.browser.texts("mark"), ["table[i]"])

    def test_filters_and_keys(self) -> None:
        self.write("two.c", OVERRUN.replace("  if", "  table[0] = 1 / (argc - 3);\n  if"))
        self.open("two.c", status=1)
        self.assertEqual(self.browser.texts("#checks .tag"), ["confirmed", "confirmed"])
        for key in "nnp":
            self.browser.press(key)
        self.assertIn("through the call to put", self.browser.texts(".note[aria-current]")[0])
        self.browser.evaluate("document.querySelector('[name=bounds]').focus()")
        self.browser.press(" ")
        self.assertEqual(self.browser.texts("#checks small"), ["two.c:4 · main · division"])

    def test_it_opens_on_an_overview_with_the_verdicts_of_the_other_formats(self) -> None:
        self.open("overrun.c", status=1)
        self.assertEqual(self.browser.texts("nav [aria-current=true]"), ["Overview"])
        self.assertEqual(self.browser.texts("#files td:last-child"), ["overrun.c"])
        self.assertEqual(self.browser.evaluate("JSON.parse(byId('results').textContent).checks"),
                         self.report("check", "overrun.c", status=1)["checks"])
        self.browser.evaluate("document.querySelector('#causes td:nth-child(3) button').click()")
        self.assertIn("table[8]", self.browser.texts(".note[aria-current]")[0])

    def test_a_counterexample_is_stepped_through(self) -> None:
        self.open("overrun.c", status=1)
        self.assertEqual(self.browser.texts("#confirmed code"), ["i == 8"])
        self.browser.evaluate("document.querySelector('#confirmed button').click()")
        self.browser.evaluate("document.querySelector('.replay').click()")
        seen = []
        for _ in range(4):
            seen.append((self.browser.texts("#step")[0], self.browser.texts(".line.here")[0][:8]))
            self.browser.press("Enter")
        self.assertEqual(seen[1:3], [("Step 2 of 4: argc is 8", "int main"),
                                     ("Step 3 of 4: call to 'put'", "  if (ar")])
        self.assertEqual(seen[3][1], "static v")

    def test_a_long_file_is_drawn_as_it_is_seen(self) -> None:
        self.write("long.c", "//\n" * 100_000 + OVERRUN)
        self.open("long.c", status=1)
        self.browser.press("n")
        self.assertEqual(self.browser.texts("mark"), ["table[i]"])
        self.assertLess(len(self.browser.texts(".line")), 6000)

    def test_strata_are_drawn(self) -> None:
        self.open("ramp.c", status=0)
        self.assertIn("1 <= i", self.browser.texts(".note.invariant")[0])
        for key in ("Tab", "Tab", "Tab", "Enter"):
            self.browser.press(key)
        self.assertFalse(self.browser.evaluate("byId('strata').hidden"))
        self.assertEqual(self.browser.texts("#graph title")[:2], ["i", "i, j"])

    def test_iterates_are_plotted(self) -> None:
        self.open("ramp.c", "--bare", "--scheme", "upto", "--checks", "bounds", status=0)
        self.browser.evaluate("document.querySelector('.note.invariant button').click()")
        rows = [title.split()[0] for title in self.browser.texts("#steps h2")]
        self.assertEqual((rows[0], rows[-1]), ("classic", "upto"))
        self.assertTrue(self.browser.texts(".steps.classic figure:first-child circle"))
        # 0 <= z <= 3, x == 2z and z <= y <= 5 cast a shadow with four corners.
        corners = self.browser.evaluate("""corners(shadow([
            {terms: {z: "1"}, constant: "0"}, {terms: {z: "-1"}, constant: "3"},
            {terms: {x: "1", z: "-2"}, constant: "0", equality: true},
            {terms: {y: "1", z: "-1"}, constant: "0"}, {terms: {y: "-1"}, constant: "5"}], "x", "y"))""")
        self.assertEqual(sorted(corners), [[0, 0], [0, 5], [6, 3], [6, 5]])

    def test_ten_thousand_checks_are_paged(self) -> None:
        lines = "".join(f"  sum ^= {index} / argc;\n" for index in range(10_000))
        self.write("big.c",
                   f"int main(int argc, char **argv) {{\n  int sum = 0;\n  if (argc < 1) return 0;\n{lines}}}\n")
        self.open("big.c", "--checks", "division", status=0)
        self.browser.evaluate("byId('later').click()")
        self.assertEqual(self.browser.texts("#shown"), ["101–200 of 10000"])
        self.assertEqual(len(self.browser.texts("#checks li")), 100)
