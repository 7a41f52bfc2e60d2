"""Compares what Stratify says of programs with what they do."""

import json
import random
import re
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import csmith
from instrument import Loop, Observation, Runner, with_invariants

SAFE = ("proved", "unreachable")
PROBE = re.compile(r"PROBE\((.*)\);")
SECONDS = 60


@dataclass
class Subject:
    name: str
    text: str
    options: list[str]


@dataclass
class Finding:
    kind: str  # invariant, verdict, certificate, crash, slow or harness
    detail: str
    text: str  # The program as Stratify read it.


@dataclass
class Result:
    findings: list[Finding] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)


def plain(text: str) -> str:
    """Without the marks that only the instrumented program needs. Lines keep their numbers."""
    return PROBE.sub(r"(void)(\1);", text).replace("DEFINED(", "(")


def with_assertions(text: str, seen: Observation) -> str:
    """Turns each probe into an assertion at the boundary of truth, and adds to `seen` how it must end.

    A run may always skip such an assertion, so those that fail hide nothing after them.
    """
    lines = text.split("\n")
    for line, (least, most, last) in seen.probes.items():
        probe = PROBE.search(lines[line - 1])
        if probe is None or least == -(1 << 63):
            continue
        false = [f"< {most}L", f"> {least}L"] * 3 + [f"!= {last}L"]
        test = random.Random(probe[1]).choice([*false, f"<= {most}L", f">= {least}L"])
        assertion = f"if (input()) assert(({probe[1]}) {test}); else {probe[0]}"
        lines[line - 1] = lines[line - 1].replace(probe[0], assertion)
        if test in false:
            seen.failures.append((line, ["assertion"]))
        else:
            seen.passed.append(line)
    return plain("\n".join(lines))


def wrong_verdicts(checks: list[dict[str, Any]], seen: Observation) -> list[str]:
    faults = []
    for line, kinds in seen.failures:
        if all(check["verdict"] in SAFE for check in checks if check["line"] == line and check["kind"] in kinds):
            faults.append(f"line {line}: a run fails ({' or '.join(kinds)}), but there is no alarm")
    for check in checks:
        has_passed = check["kind"] == "assertion" and check["line"] in seen.passed
        if has_passed and check["verdict"] in ("unreachable", "violated"):
            faults.append(f"line {check['line']}: a run passes the assertion, which is called {check['verdict']}")
    return faults


class Oracle:
    def __init__(self, stratify: Path, folder: Path) -> None:
        self.stratify = stratify
        self.runner = Runner(folder)

    def analyse(self, command: str, subject: Subject, text: str, folder: Path, result: Result) -> Any:
        """The JSON report, or None after a finding."""
        path = folder / "subject.c"
        path.write_text(text)
        arguments = [command, str(path), "--format", "json", "--jobs", "1", *subject.options, "--", *csmith.FLAGS]
        try:
            done = subprocess.run([self.stratify, *arguments], capture_output=True, text=True, timeout=SECONDS)
        except subprocess.TimeoutExpired:
            result.findings.append(Finding("slow", f"{command} takes over {SECONDS} s", text))
            return None
        if done.returncode < 0 or not done.stdout:
            kind = "harness" if done.returncode == 2 else "crash"
            result.findings.append(Finding(kind, f"{command}: status {done.returncode}: {done.stderr[-300:]}", text))
            return None
        report = json.loads(done.stdout)
        certificate = report.get("certificate", {})
        result.counts.update({f"{answer} obligations": certificate.get(answer, 0) for answer in ("valid", "undecided")})
        if certificate.get("invalid"):
            result.findings.append(Finding("certificate", f"{command}: {done.stderr[:300]}", text))
        return report

    def loops(self, subject: Subject, folder: Path, result: Result) -> list[Loop]:
        report = self.analyse("invariants", subject, plain(subject.text), folder, result) or {"functions": []}
        return [Loop(loop["line"], loop["column"], loop["invariant"], loop["operands"])
                for function in report["functions"] if function["file"].endswith("subject.c")
                for loop in function["loops"]]

    def observe(self, programs: list[str], folder: Path) -> list[Observation | str]:
        """Gives an error message for a program that cannot be run."""
        try:
            return list(self.runner.observe(programs, folder))
        except subprocess.CalledProcessError as error:
            if len(programs) == 1:
                return [str(error.stderr)[:600]]
            half = len(programs) // 2
            return self.observe(programs[:half], folder) + self.observe(programs[half:], folder)

    def judge(self, subject: Subject, loops: list[Loop], seen: Observation, folder: Path, result: Result) -> None:
        invariants = {loop.line: loop.invariant for loop in loops}
        for line, conjunct in seen.broken:
            detail = f"line {line}: a run breaks '{invariants[line][conjunct]}'"
            result.findings.append(Finding("invariant", detail, plain(subject.text)))
        text = with_assertions(subject.text, seen)
        if report := self.analyse("check", subject, text, folder, result):
            checks = [check for check in report["checks"] if check["file"].endswith("subject.c")]
            result.findings += [Finding("verdict", fault, text) for fault in wrong_verdicts(checks, seen)]
            result.counts.update({"safe verdicts": sum(check["verdict"] in SAFE for check in checks)})
        result.counts.update({"programs": 1, "loop states": seen.states, "failing checks": len(seen.failures),
                              "conjuncts": sum(map(len, invariants.values()))})

    def test(self, subjects: list[Subject]) -> list[Result]:
        results = [Result() for _ in subjects]
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            loops = [self.loops(subject, folder, result) for subject, result in zip(subjects, results)]
            programs = [with_invariants(subject.text, found) for subject, found in zip(subjects, loops)]
            for subject, found, seen, result in zip(subjects, loops, self.observe(programs, folder), results):
                if isinstance(seen, str):
                    result.findings.append(Finding("harness", seen, subject.text))
                else:
                    self.judge(subject, found, seen, folder, result)
        return results
