"""Adds two accumulators that nothing reads to each loop of Loopy, and counts the proofs that this costs."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path

from harness.analyser import Run
from harness.table import table

from .study import NO_CORPUS, Study, proved

BOUNDED = re.compile(r"(?:-?\d+ <= )?([A-Za-z_]\w*)(?: |$)")
OPENING = re.compile(rb"(?:\s|//[^\n]*\n|/\*.*?\*/)*\{", re.DOTALL)


def body_start(text: bytes, keyword: int) -> int | None:
    """Just inside the braces of the loop whose keyword is at that offset, if it has any."""
    end = keyword + len(b"do")
    if not text.startswith(b"do", keyword):
        depth = 0
        for bracket in re.finditer(rb"[()]", text[keyword:]):
            depth += 1 if bracket[0] == b"(" else -1
            end = keyword + bracket.end()
            if depth == 0:
                break
    opening = OPENING.match(text, end)
    return opening.end() if opening else None


def with_accumulators(run: Run) -> bytes | None:
    """The first sums a variable of the loop's invariant; the second sums the first. None if no loop takes them."""
    text = run.program.files[0].read_bytes()
    line_starts = [0, 0, *(newline.end() for newline in re.finditer(b"\n", text))]
    insertions = []
    for function in run.report.get("functions", []):
        updates = []
        for loop in function["loops"]:
            bounded = [found[1] for found in map(BOUNDED.match, loop["invariant"]) if found]
            if place := body_start(text, line_starts[loop["line"]] + loop["column"] - 1):
                updates.append((place, f" unread_1 += {bounded[0] if bounded else 1}; unread_2 += unread_1;"))
        if updates:
            insertions += [(text.index(b"{", line_starts[function["line"]]) + 1, " int unread_1 = 0, unread_2 = 0;"),
                           *updates]
    for place, addition in sorted(insertions, reverse=True):
        text = text[:place] + addition.encode() + text[place:]
    return text if insertions else None


def accumulators(study: Study) -> str:
    """Proofs lost to accumulators that nothing reads"""
    rows, losses = [], ""
    for suite in study.named("loopy-loops"):
        with tempfile.TemporaryDirectory() as folder:
            programs = []
            for index, run in enumerate(study.runs("invariants", [suite], "--bare", "--domain", "interval")):
                if text := with_accumulators(run):
                    programs.append(replace(run.program, files=(Path(folder, f"{index}.c"),)))
                    programs[-1].files[0].write_bytes(text)
            names = {program.name for program in programs}
            for options in ((), ("--scheme", "classic"), ("--bare",), ("--bare", "--scheme", "classic")):
                before = proved(study.runs("check", [suite], *options)) & names
                after = proved(study.runs("check", [replace(suite, programs=tuple(programs))], *options))
                rows.append([" ".join(options) or "default", len(names), len(before), len(after), len(before - after)])
                losses += "".join(f"\n- Lost by default: {name}" for name in sorted(before - after) if not options)
    header = ["options", "programs changed", "proved before", "proved after", "lost"]
    return table(header, rows) + losses + "\n" * bool(losses) if rows else NO_CORPUS
