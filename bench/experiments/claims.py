"""Tests what the paper observed. A claim that fails is shown on the smallest program that refutes it."""

from dataclasses import dataclass

from harness.analyser import Run
from harness.corpus import Program
from harness.table import table

from .equivalence import equivalent
from .study import Study, bare, conjunction


@dataclass(frozen=True)
class Evidence:
    program: Program
    line: int
    invariants: dict[str, list[str]]
    agrees: bool | None


def agreement(sides: dict[str, list[Run]], key: str) -> list[Evidence]:
    first, second = sides.values()
    return [Evidence(left.program, a["line"], dict(zip(sides, (a[key], b[key]))), equivalent(a[key], b[key]))
            for left, right in zip(first, second)
            for a, b in zip(left.report.get("loops", []), right.report.get("loops", []))]


def never_weaker(scheme: str, runs: list[Run]) -> list[Evidence]:
    return [Evidence(run.program, loop["line"], {"classic": loop["classic"], scheme: loop["stratified"]},
                     loop["relation"] in ("stronger", "equal"))
            for run in runs for loop in run.report.get("loops", [])]


def example(claim: str, evidence: list[Evidence]) -> str:
    against = [item for item in evidence if item.agrees is False]
    telling = against or [item for item in evidence if item.agrees and all(item.invariants.values())]
    if not telling:
        return ""
    item = min(telling, key=lambda item: sum(file.stat().st_size for file in item.program.files))
    return (f"\n{claim}: {'refuted by' if against else 'for example'} {item.program.name}, line {item.line}.\n\n"
            + "".join(f"- {side}: {conjunction(invariant)}\n" for side, invariant in item.invariants.items()))


def claims(study: Study) -> str:
    """The paper's claims"""
    def compared(scheme: str, widening: str = "standard") -> list[Run]:
        return study.runs("compare", study.suites, *bare(scheme, widening))

    analyses = {scheme: compared(scheme) for scheme in ("restricted", "upto")}
    widenings = {widening: compared("restricted", widening) for widening in ("standard", "bhrz03")}
    tested = {
        "Both analyses agree": agreement(analyses, "stratified"),
        **{f"`{scheme}` is never weaker than classic": never_weaker(scheme, runs) for scheme, runs in analyses.items()},
        "BHRZ03 ends where the standard widening does, in `classic`": agreement(widenings, "classic"),
        "BHRZ03 ends where the standard widening does, in `restricted`": agreement(widenings, "stratified"),
    }
    rows = []
    for claim, evidence in tested.items():
        counts = [sum(item.agrees is answer for item in evidence) for answer in (True, False, None)]
        rows.append([claim, *counts, "refuted" if counts[1] else "confirmed"])
    return (table(["claim", "loops for", "against", "undecided", "outcome"], rows)
            + "".join(example(claim, evidence) for claim, evidence in tested.items()))
