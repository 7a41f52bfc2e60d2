"""Compares what Stratify says of programs with what they do."""

import json
import random
import re
import subprocess
import tempfile
from collections import Counter
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import csmith
from client import Client
from instrument import Loop, Observation, Runner, with_invariants

SAFE = ("proved", "unreachable")
PROBE = re.compile(r"PROBE\((.*)\);")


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


def analyse(client: Client, command: str, subject: Subject, text: str, result: Result) -> Any:
    """The JSON report, or None after a finding."""
    source, output = client.folder / "subject.c", client.folder / "report.json"
    source.write_text(text)
    output.unlink(missing_ok=True)
    try:
        status, messages = client.run([command, str(source), "--format", "json", "-o", str(output), "--jobs", "1",
                                       *subject.options, "--", "-w", *csmith.FLAGS])
    except TimeoutError as error:
        result.findings.append(Finding("slow", f"{command} {error}", text))
        return None
    if not output.exists():
        kind = "harness" if status == 2 else "crash"
        result.findings.append(Finding(kind, f"{command}: status {status}: {messages[-300:]}", text))
        return None
    report = json.loads(output.read_text())
    certificate = report.get("certificate", {})
    result.counts.update({f"{answer} obligations": certificate.get(answer, 0) for answer in ("valid", "undecided")})
    result.counts["analyses cut short"] += not report["complete"]
    if certificate.get("invalid"):
        result.findings.append(Finding("certificate", f"{command}: {messages[:300]}", text))
    return report


def loops_of(client: Client, subject: Subject, result: Result) -> list[Loop]:
    report = analyse(client, "invariants", subject, plain(subject.text), result) or {"functions": []}
    return [Loop(loop["line"], loop["column"], loop["invariant"], loop["operands"])
            for function in report["functions"] if function["file"].endswith("subject.c") for loop in function["loops"]]


def judge(client: Client, subject: Subject, loops: list[Loop], seen: Observation, result: Result) -> None:
    invariants = {loop.line: loop.invariant for loop in loops}
    for line, conjunct in seen.broken:
        detail = f"line {line}: a run breaks '{invariants[line][conjunct]}'"
        result.findings.append(Finding("invariant", detail, plain(subject.text)))
    text = with_assertions(subject.text, seen)
    if report := analyse(client, "check", subject, text, result):
        checks = [check for check in report["checks"] if check["file"].endswith("subject.c")]
        result.findings += [Finding("verdict", fault, text) for fault in wrong_verdicts(checks, seen)]
        result.counts.update({"safe verdicts": sum(check["verdict"] in SAFE for check in checks)})
    result.counts.update({"programs": 1, "loop states": seen.states, "failing checks": len(seen.failures),
                          "conjuncts": sum(map(len, invariants.values()))})


class Oracle:
    def __init__(self, server: Path, folder: Path) -> None:
        self.server = server
        self.runner = Runner(folder)

    def observe(self, programs: list[str], folder: Path) -> list[Observation | str]:
        """Gives an error message for a program that cannot be run."""
        try:
            return list(self.runner.observe(programs, folder))
        except subprocess.CalledProcessError as error:
            if len(programs) == 1:
                return [str(error.stderr)[:600]]
            half = len(programs) // 2
            return self.observe(programs[:half], folder) + self.observe(programs[half:], folder)

    def test(self, subjects: list[Subject]) -> list[Result]:
        results = [Result() for _ in subjects]
        with tempfile.TemporaryDirectory() as folder, closing(Client(self.server, Path(folder))) as client:
            loops = [loops_of(client, subject, result) for subject, result in zip(subjects, results)]
            programs = [with_invariants(subject.text, found) for subject, found in zip(subjects, loops)]
            for subject, found, seen, result in zip(subjects, loops, self.observe(programs, client.folder), results):
                if isinstance(seen, str):
                    result.findings.append(Finding("harness", seen, subject.text))
                else:
                    judge(client, subject, found, seen, result)
        return results
