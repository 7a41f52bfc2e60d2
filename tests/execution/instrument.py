"""Compiles the printed invariants into programs, runs them under the sanitizers, and reads what happened."""

import os
import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

import csmith

HERE = Path(__file__).resolve().parent
COMPILER = str(Path(os.environ.get("STRATIFY_BUILD", HERE.parents[1] / "build"), "toolchain/clang"))
SANITIZERS = "address,signed-integer-overflow,integer-divide-by-zero,shift,array-bounds,null,float-cast-overflow"
# Otherwise an array that ends a struct or a union counts as flexible, and a run goes on after overrunning it.
CHECK_LAST_MEMBERS = "-fstrict-flex-arrays=3"
RUNS = 200
GENERATED_NAME = re.compile(r"\b(?:main|pair|word|node|push|pop|drop|total|f\d+|g[0acfmnst])\b")
CSMITH_NAME = re.compile(r"\b(?:main|[SU]\d+|g_\d+|func_\d+|__undefined|csmith_sink_)\b")
GLOBAL = re.compile(r"^(?:int |const short |struct \w+ \*?)(g[0acmnst])\b", re.MULTILINE)
NUMBER = r"0[xX][\da-fA-F.]+[pP][-+]?\d+\w*|\d+\.?\d*(?:[eE][-+]?\d+)?\w*"


@dataclass
class Loop:
    line: int
    column: int
    invariant: list[str]
    operands: list[str]


@dataclass
class Observation:
    """What all the runs of one program did."""

    states: int = 0
    broken: list[tuple[int, int]] = field(default_factory=list)  # The line of a loop, and the index of a conjunct.
    failures: list[tuple[int, list[str]]] = field(default_factory=list)  # A line, and the kinds that may name it.
    passed: list[int] = field(default_factory=list)  # The lines of assertions.
    probes: dict[int, list[int]] = field(default_factory=dict)  # By line: the least, greatest and last value.


def widened(conjunct: str, operands: list[str]) -> str:
    """The same condition, computed with 128-bit integers."""
    if re.fullmatch(r"\S+ (<=|==) \S+", conjunct) and not re.search(r"[*%]|\d{10}", conjunct) and \
            any(re.fullmatch(rf"-?(?:{NUMBER})", side) for side in conjunct.split()):
        return conjunct  # One bound, perhaps of a float, needs no arithmetic.
    known = [re.escape(text) + r"(?![\w.\[])" for text in sorted(operands, key=len, reverse=True)]

    def widen(match: re.Match[str]) -> str:
        if match["operand"]:
            return f"WIDE({match[0]})"
        if not match[0].isdigit():
            return match[0]
        high, low = divmod(int(match[0]), 1 << 64)
        if high >> 62:
            return "((__int128)-1 >> 1 << 1)"  # Reported by the sanitizer, so the run ends unjudged.
        return f"((__int128){high} << 64 | {low}UL)" if high else f"(__int128){low}UL"

    return re.sub(rf"(?P<operand>{'|'.join(known) or '(?!)'})|[A-Za-z_]\w*|{NUMBER}", widen, conjunct)


def with_invariants(text: str, loops: list[Loop]) -> str:
    """Each loop, which has a line of its own, checks its invariant where the manual says that it holds."""
    lines = text.split("\n")
    for loop in loops:
        tests = [f"check_invariant({at}, {widened(conjunct, loop.operands)})"
                 for at, conjunct in enumerate(loop.invariant)]
        visit = ", ".join([f"visit_loop({loop.line})", *tests, "check_invariant(-1, 1)"])
        before, header = lines[loop.line - 1][:loop.column - 1], lines[loop.line - 1][loop.column - 1:]
        if header.startswith("do"):
            header = header.replace("{", f"{{ {visit};", 1)
        else:
            header = header.replace(*((";", f"; {visit},") if header.startswith("for") else ("(", f"({visit}, ")), 1)
        lines[loop.line - 1] = before + header
    text = re.sub(r"(?<!, )\bfree\((?!void)", "FREE(", "\n".join(lines))
    return re.sub(r"\b(?:assert|strlen|strcpy)\((?!const|char)", lambda call: call[0].upper(), text)


def batch_source(programs: list[str]) -> str:
    """One translation unit, which costs far less to compile and link than one for each program."""
    parts = ['#include "observer.h"']
    table = []
    for number, text in enumerate(programs):
        is_generated = "input(void)" in text
        kept = " ".join(f"keep(&{name}, sizeof {name});" for name in GLOBAL.findall(text))
        text += f"\nstatic void keep_globals_{number}(void) {{ {kept} }}"
        renamed = GENERATED_NAME if is_generated else CSMITH_NAME
        parts += [f'#line 1 "subject{number}"', renamed.sub(rf"\g<0>_{number}", text)]
        table.append(f"{{main_{number}, keep_globals_{number}, {RUNS if is_generated else 1}}},")
    return "\n".join([*parts, "const struct subject subjects[] = {", *table, "{0}};", ""])


class Runner:
    def __init__(self, folder: Path) -> None:
        self.observer = folder / "observer.o"
        subprocess.run([COMPILER, "-O1", "-c", HERE / "observer.c", "-o", self.observer], check=True)
        symbols = subprocess.run(["nm", self.observer], check=True, capture_output=True, text=True).stdout
        self.wraps = [f"-Wl,--wrap={name}" for name in re.findall(r"__wrap_(\w+)", symbols)]

    def observe(self, programs: list[str], folder: Path) -> list[Observation]:
        """Raises `CalledProcessError` if the batch does not compile, or crashes."""
        source, binary = folder / "batch.c", folder / "batch"
        source.write_text(batch_source(programs))
        subprocess.run([COMPILER, "-w", "-O0", "-gline-tables-only", "-gdwarf-4", "-no-pie", "-fuse-ld=lld",
                        f"-fsanitize={SANITIZERS}", "-fno-sanitize-recover=all", "-ftrivial-auto-var-init=pattern",
                        CHECK_LAST_MEMBERS, "-ffp-contract=off", f"-I{HERE}", *csmith.FLAGS, source, self.observer,
                        *self.wraps, "-o", binary],
                       check=True, capture_output=True, text=True)
        output = subprocess.run([binary], check=True, capture_output=True, text=True).stdout
        events = [line.split() for line in output.splitlines()]
        addresses = "".join(f"{int(words[2]):x}\n" for words in events if words[0] == "trap")
        places = iter(subprocess.run(["addr2line", "-e", binary], input=addresses, check=True, capture_output=True,
                                     text=True).stdout.splitlines())
        observations: list[Observation] = []
        for kind, *words in events:
            if kind == "subject":
                observations.append(Observation(int(words[0])))
            elif kind == "broken":
                observations[-1].broken.append((int(words[0]), int(words[1])))
            elif kind == "passed":
                observations[-1].passed.append(int(words[0]))
            elif kind == "probe":
                observations[-1].probes[int(words[0])] = [int(word) for word in words[1:]]
            elif kind == "failed":
                observations[-1].failures.append((int(words[1]), words[0].split(",")))
            elif place := re.search(r"subject\d+:([1-9]\d*)", next(places)):
                observations[-1].failures.append((int(place[1]), words[0].split(",")))
        return observations
