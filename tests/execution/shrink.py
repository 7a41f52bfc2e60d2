"""Makes a program smaller while it keeps a property."""

import re
from collections.abc import Callable, Iterator

# Without its initial value or its return, a program would read what the sanitizers cannot see.
NEEDED = re.compile(r"\s*(return\b|[{}]\s*$|\} while|if \(!h)")


def closing_line(lines: list[str], start: int) -> int:
    depth = 0
    for at in range(start, len(lines)):
        depth += lines[at].count("{") - lines[at].count("}")
        if depth <= 0:
            return at
    return start


def smaller(lines: list[str], at: int) -> Iterator[list[str]]:
    """Without the statement that starts at a line, or with only its body."""
    if NEEDED.match(lines[at]):
        return
    is_header = not lines[at].rstrip().endswith((";", "{", "}"))
    start = at + (is_header and at + 1 < len(lines) and lines[at + 1].strip() == "{")
    end = closing_line(lines, start)
    yield lines[:at] + lines[end + 1:]
    if end > start and lines[at].startswith(" "):
        yield lines[:at] + lines[start + 1:end] + lines[end + 1:]


def shrink(text: str, still_fails: Callable[[str], bool]) -> str:
    lines = [line for line in text.split("\n") if line.strip()]
    has_shrunk = True
    while has_shrunk:
        has_shrunk = False
        for at in reversed(range(len(lines))):
            for candidate in smaller(lines, at) if at < len(lines) else ():
                if still_fails("\n".join(candidate) + "\n"):
                    lines, has_shrunk = candidate, True
                    break
    return "\n".join(lines) + "\n"
