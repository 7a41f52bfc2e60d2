#!/usr/bin/env python3
"""Tests the memory model against execution, on random programs that alias, pun, copy and allocate.

Each program is compiled and run, and prints the values at its probes. The analyser then gets the same program
with each probe asserting that a value which was seen cannot occur. Proving such an assertion is unsound.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

PRELUDE = """\
#include <assert.h>
#include <stdlib.h>
#include <string.h>
unsigned input(void);
void seen(int line, long value);
struct record { int key; short part[2]; int *link; int items[3]; };
struct node { int value; int *link; struct node *next; char *name; };
union word { int whole; unsigned char bytes[4]; short halves[2]; };
int x = 1, y = 2, row[6] = {1, 2, 3}, *slots[3] = {&x, &y, row + 2};
struct record one = {4, {5, 6}, &y, {7}}, many[3] = {{1, {0}, &x}, {2, {0}, row}, {3, {0}, &y}};
union word word = {0x01020304};
union { float real; int bits; } pun = {1.5f};
char text[12] = "abc";
struct node anchor = {9, &x, &anchor, text}, *head = &anchor, *mark = &anchor;
static void put(int *to, int value) { *to = value; }
static int *pass(int *a, int *b, unsigned which) { return which & 1 ? a : b; }
static void twice(int *to, int value) { *to = value & 63; *to *= 2; }
static void (*actions[2])(int *, int) = {put, twice};
static void push(int value, int *link) {
  struct node *fresh = malloc(sizeof *fresh);
  if (!fresh) exit(0);
  fresh->value = value, fresh->link = link, fresh->next = head, fresh->name = strdup(text);
  if (!fresh->name) exit(0);
  head = fresh;
}
static int descend(unsigned depth, int *outer) {
  int own = (int)depth;
  if (depth > 0) descend(depth - 1, depth & 1 ? &own : outer); else push(3, &y);
  *outer = own + 10;
  return own;
}
int main(void) {
  int a = 3, b = 4, local[5] = {9, 8, 7, 6, 5}, *p = &a, *q = row;
  struct record mine = one, *r = &mine;
  int *block = calloc(6, sizeof(int));
  if (!block) return 0;
"""

HARNESS = """\
#include <stdio.h>
unsigned input(void) { static unsigned state = %d; state = state * 1103515245u + 12345u; return state >> 16; }
void seen(int line, long value) { printf("%%d %%ld\\n", line, value); }
"""


class Generator:
    """Writes programs without undefined behaviour. Lines that start with `?` are probes."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.counters: list[str] = []

    def pick(self, *options: str) -> str:
        return self.random.choice(options)

    def index(self, count: int) -> str:
        constant = str(self.random.randrange(count))
        return self.pick(constant, constant, f"input() % {count}", *(f"{i} % {count}" for i in self.counters))

    def record(self) -> str:
        return self.pick("one", "mine", "(*r)", f"many[{self.index(3)}]")

    def node(self) -> str:
        return self.pick("head", "mark", "head->next", "head->next->next")

    def cell(self) -> str:
        return self.pick(
            "x", "y", "a", "b", "*p", "*q", "word.whole", "pun.bits",
            f"row[{self.index(6)}]", f"local[{self.index(5)}]",
            f"block[{self.index(6)}]", f"*slots[{self.index(3)}]", f"{self.record()}.key", f"*{self.record()}.link",
            f"{self.record()}.items[{self.index(3)}]", f"{self.node()}->value", f"*{self.node()}->link")

    def piece(self) -> str:
        return self.pick(
            f"word.bytes[{self.index(4)}]", f"word.halves[{self.index(2)}]", f"text[{self.index(11)}]",
            f"{self.record()}.part[{self.index(2)}]", f"((char *)&{self.cell()})[{self.index(4)}]",
            f"((unsigned char *)row)[{self.index(24)}]")

    def pointer(self) -> str:
        return self.pick("p", "q", f"slots[{self.index(3)}]", f"{self.record()}.link", f"{self.node()}->link")

    def value(self) -> str:
        constant = str(self.random.randrange(-3, 100))
        return self.pick("0", constant, constant, self.cell(), self.piece(), "(int)(input() % 5)")

    def byte_range(self) -> str:
        array = self.pick("row", "local", "block")
        return self.pick(array, f"{array} + {self.index(3)}", f"(char *){array} + {self.index(8)}",
                         f"{self.record()}.items")

    def probe(self) -> str:
        return "?" + self.pick(
            self.cell(), self.cell(), self.cell(), self.piece(), "strlen(text)", "pun.real < 1",
            f"{self.pointer()} == &{self.cell()}",
            f"strlen({self.node()}->name)", f"{self.node()} == {self.node()}", f"strlen(text + {self.index(12)})")

    def simple(self) -> str:
        source = self.pick("text + 2", "row", '"abc"')
        length = self.pick("4", "8", "12", self.index(13), f"4 * ({self.index(4)})")
        return self.pick(
            f"{self.cell()} = {self.value()};", f"{self.cell()} = {self.value()};",
            f"{self.piece()} = {self.value()};", f"{self.pointer()} = &{self.cell()};",
            f"{self.pointer()} = pass({self.pointer()}, &{self.cell()}, {self.index(2)});",
            f"actions[{self.index(2)}]({self.pointer()}, {self.value()});", f"r = &{self.record()};",
            f"{self.record()} = {self.record()};", f"memmove({self.byte_range()}, {self.byte_range()}, {length});",
            f"memset({self.byte_range()}, {self.pick('0', '1', '255')}, {length});",
            f"memmove(&{self.pointer()}, &{self.pointer()}, sizeof p);",
            f"memmove(slots, slots + 1, sizeof p * ({self.index(3)}));",
            f"memmove(many + 1, many, sizeof one * ({self.index(3)}));",
            f"memmove(text + {self.index(4)}, {source}, 4);",
            f'strcpy(text + {self.index(5)}, "{self.pick("", "hello")}");',
            f"push({self.value()}, &{self.cell()});", f"mark = {self.node()};",
            f"pun.real = {self.value()} * {self.pick('0.37f', '-1e30f', '1e-39f')};",
            f"b = descend({self.index(4)}, {self.pointer()});")

    def block(self, count: int, depth: int) -> list[str]:
        lines: list[str] = []
        for _ in range(count):
            roll = self.random.random()
            if roll < 0.1 and depth < 2:
                name = f"i{depth}"
                lines.append(f"for (unsigned {name} = 0; {name} < {self.pick('3', 'input() % 8')}; {name}++) {{")
                self.counters.append(name)
                lines += self.block(4, depth + 1) + ["}"]
                self.counters.pop()
            elif roll < 0.15 and depth < 2:
                lines += ["if (input() & 1) {"] + self.block(3, depth + 1) + ["}"]
            else:
                lines.append(self.probe() if roll < 0.5 else self.simple())
        return lines

    def program(self) -> list[str]:
        return PRELUDE.splitlines() + self.block(16, 0) + [self.probe() for _ in range(24)] + ["}"]


def observe(lines: list[str], seed: int, compiler: str, folder: Path) -> dict[int, int]:
    """Runs the program, and gives the last value at each probe by line."""
    text = [f"seen({n}, {line[1:]});" if line[0] == "?" else line for n, line in enumerate(lines, start=1)]
    (folder / "run.c").write_text("\n".join(text) + "\n" + HARNESS % seed)
    subprocess.run([compiler, "-w", "-fno-strict-aliasing", "run.c", "-o", "run"], cwd=folder, check=True)
    output = subprocess.run([folder / "run"], check=True, capture_output=True, text=True).stdout
    return {int(line.split()[0]): int(line.split()[1]) for line in output.splitlines()}


def wrong_proofs(seed: int, stratify: str, compiler: str, folder: Path) -> list[str]:
    lines = Generator(seed).program()
    values = observe(lines, seed, compiler, folder)
    for number, line in enumerate(lines, start=1):
        if line[0] == "?":
            lines[number - 1] = f"if (input()) assert((long)({line[1:]}) != {values.get(number, 0)});"
    source = folder / f"seed{seed}.c"
    source.write_text("\n".join(lines) + "\n")
    run = subprocess.run([stratify, "check", "--checks", "assertion", "--format", "json", source],
                         capture_output=True, text=True)
    if run.returncode not in (0, 1):
        return [f"seed {seed}: status {run.returncode}: {run.stderr}"]
    alarms = {check["line"] for check in json.loads(run.stdout)["checks"]
              if check["verdict"] in ("unproved", "violated")}
    return [f"seed {seed}: line {number} was proved: {lines[number - 1]}" for number in values if number not in alarms]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stratify")
    parser.add_argument("--compiler", default="cc")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=10)
    parser.add_argument("--keep", type=Path, help="a folder to leave the programs in")
    arguments = parser.parse_args()
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(arguments.first, arguments.first + arguments.count):
            for problem in wrong_proofs(seed, arguments.stratify, arguments.compiler, arguments.keep or Path(scratch)):
                print(problem, flush=True)
                failures += 1
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
