"""Recognises the layout of a public corpus and lists its programs."""

from dataclasses import dataclass, replace
from pathlib import Path

ASSERTIONS = ("--checks", "assertion")
MEMORY_AND_ARITHMETIC = ("--checks", "bounds,null,division,shift")


@dataclass(frozen=True)
class Program:
    name: str
    files: tuple[Path, ...]
    flags: tuple[str, ...] = ()
    may_be_endless: bool = False  # Otherwise, proofs count only if main may return.


@dataclass(frozen=True)
class Suite:
    """Programs that are measured together, with the checks and the seconds that each is given."""

    name: str
    programs: tuple[Program, ...]
    checks: tuple[str, ...] = ()
    limit: float = 30

    def sample(self, count: int | None) -> "Suite":
        """At most `count` programs, evenly spaced."""
        total = len(self.programs)
        if count is None or count >= total:
            return self
        return replace(self, programs=tuple(self.programs[index * total // count] for index in range(count)))


def loopy(folder: Path) -> list[Suite]:
    suites = []
    lists = folder / "experiments"
    for name, listing in (("loops", "loop_invariants"), ("arrays", "arrays"), ("recursive", "recursive_functions")):
        lines = (lists / f"{listing}.txt").read_text().split()
        programs = tuple(Program(line.removeprefix("../dataset/"), ((lists / line).resolve(),), may_be_endless=True)
                         for line in lines)
        suites.append(Suite(f"loopy-{name}", programs, ASSERTIONS, limit=10))
    return suites


def tacle(groups: list[Path]) -> list[Suite]:
    def programs(group: Path) -> tuple[Program, ...]:
        folders = sorted(path for path in group.iterdir() if path.is_dir())
        return tuple(Program(folder.name, tuple(sorted(folder.glob("*.c")))) for folder in folders)

    return [Suite(f"tacle-{group.name}", programs(group), MEMORY_AND_ARITHMETIC) for group in groups]


def polybench(folder: Path) -> list[Suite]:
    utilities = folder / "utilities"
    kernels = sorted(path for path in folder.rglob("*.c") if path.stem == path.parent.name)
    programs = tuple(Program(path.stem, (path, utilities / "polybench.c"), ("-I", str(utilities))) for path in kernels)
    return [Suite("polybench", programs, MEMORY_AND_ARITHMETIC)]


def plain(name: str, folder: Path) -> list[Suite]:
    """Each C file is a program."""
    files = sorted(folder.rglob("*.c"))
    return [Suite(name, tuple(Program(str(path.relative_to(folder)), (path,)) for path in files))] if files else []


def recognise(folder: Path) -> list[Suite]:
    """Empty if the folder holds no program."""
    folder = folder.resolve()
    if (folder / "experiments/loop_invariants.txt").is_file():
        return loopy(folder)
    for bench in (folder / "bench", folder):
        if (bench / "kernel").is_dir() and (bench / "sequential").is_dir():
            return tacle([bench / "kernel", bench / "sequential"])
    if (folder.parent / "checkBenchmark.sh").is_file():
        return tacle([folder])
    if (folder / "utilities/polybench.c").is_file():
        return polybench(folder)
    if (folder / "tests/single-exec").is_dir():
        return plain("c-testsuite", folder / "tests/single-exec")
    return plain(folder.name, folder)
