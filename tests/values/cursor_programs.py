"""Random programs that move cursors and lengths through loops, members and calls, to test linear facts."""

import random

import memory_programs

FLAGS: list[str] = []
HARNESS = memory_programs.HARNESS.replace("< 40", "< 120")

PRELUDE = """\
#include <assert.h>
#include <stdlib.h>
#include <string.h>
unsigned input(void);
struct reader { unsigned at, end; unsigned char small; char bytes[12]; int after; } shared, other;
unsigned count, *alias = &count;
static unsigned least(unsigned a, unsigned b) { return a < b ? a : b; }
static unsigned most(unsigned a, unsigned b) { if (a > b) return a; return b; }
static void skip(unsigned *at, unsigned end) { unsigned i = *at; while (i < end && input() % 4) i++; *at = i; }
static int take(struct reader *r, unsigned n) {
  if (r->at > r->end || n > r->end - r->at) return 0;
  r->at += n;
  return 1;
}
static void swap(unsigned *a, unsigned *b) { unsigned t = *a; *a = *b; *b = t; }
static void poke(char *at, int value) { *at = (char)value; }
static void stamp(unsigned *at) { for (int i = 0; i < 9; i++) for (int j = 0; j < 9; j++) {} *at = input() % 4; }
static void bump(void) { ++*alias; }
static unsigned down(unsigned n, unsigned *sum) { if (n == 0) return 0; ++*sum; return down(n - 1, sum) + 1; }
static unsigned drain(unsigned n, unsigned step) { while (n >= step) n -= step, count++; return n; }
static void fill(char *to, char *set, unsigned n, unsigned gap) {
  while (n > 0) {
    unsigned piece = least(n, 1 + input() % 3);
    if (n != gap) memset(to, 1, piece), memset(set, 1, piece);
    to += piece, set += piece, n -= piece;
  }
}
int main(void) {
  unsigned a = input() % 9, b = input() % 9, c = a, size = 1 + input() % 16, kept = input() % 5;
  int s = (int)(input() % 9) - 4, t = s;
  char raw[16], is_set[16] = {0}, blank[16], *heap = calloc(size, 1), *p = heap, *q = heap;
  struct reader mine = {0, size}, *r = &mine;
  if (!heap) return 0;
  shared.end = size;
"""


class Generator:
    """Writes programs without undefined behaviour."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.counters: list[str] = []
        everything = ["a", "b", "c", "kept", "count", "(*alias)", "mine.at", "mine.end", "shared.at", "r->at", "r->end"]
        self.cells = self.random.sample(everything, 4)

    def pick(self, *options: str) -> str:
        return self.random.choice(options)

    def cell(self) -> str:
        return self.pick(*self.cells)

    def term(self) -> str:
        return self.pick(*self.cells, *self.cells, *self.counters, "size", "(unsigned)(p - heap)", "shared.small")

    def number(self) -> str:
        x, y, k = self.term(), self.term(), self.random.choice([1, 2, 3, 4, 7, 8])
        return self.pick(
            x, f"{x} + {k}", f"{x} - {k}", f"{x} + {y}", f"{x} - {y}", f"{x} * {k}", f"{x} / {k}", f"{x} % {k}",
            f"({x} & {k})", f"({x} & ~{k}u)", f"({x} >> {k % 3})", f"{x} % ({y} % 8 + 1)", f"least({x}, {y})",
            f"most({x}, {y})", f"({x} > {y} ? {x} - {y} : {k})", f"({x} < {y} ? {x} : {y})", f"input() % {k + 2}",
            f"(unsigned char)({x} - {y})", f"drain({x} % 32, {k})", f"(unsigned)(s / {k} + t % {k})")

    def condition(self) -> str:
        def comparison() -> str:
            return f"{self.term()} {self.pick('<', '<', '<=', '==', '!=', '>')} {self.number()}"

        return self.pick(comparison(), comparison(), f"{comparison()} {self.pick('&&', '||')} {comparison()}",
                         f"take(r, {self.term()})", f"p {self.pick('<', '!=', '==')} q", "s < t", "input() & 1")

    def probe(self) -> str:
        x, y, z = self.term(), self.term(), self.term()
        return self.pick(
            f"?(long){x} - {y}", f"?(long){x} - {y}", f"?(long){x} + {y} - {z}", f"?2 * (long){x} - {y}", f"?{x}",
            "?q - p", "?p < heap + size ? *p : 0", "?s - t", "?shared.after", f"?{self.number()}",
            f"!{x} >= size ! heap[{x}]",
            "!p == heap + size ! *p", f"!{x} < 16 && !is_set[{x}] ! {x} < 16 ? raw[{x}] : 0",
            f"!{x} < 16 && !is_set[{x}] ! {x} < 16 ? raw[{x}] : 0")

    def simple(self) -> list[str]:
        cell, x, y = self.cell(), self.term(), self.term()
        return self.random.choice([
            [f"{cell} = {self.number()};"], [f"{cell} = {self.number()};"], [f"{cell} = {x};"],
            [f"{cell} {self.pick('+=', '-=')} {self.pick('1', '2', x)};"], [f"{cell}++, {self.cell()}++;"],
            [f"shared.small = {self.number()};"], [f"skip(&{cell}, {x});"], [f"swap(&{cell}, &{self.cell()});"],
            ["bump();"], [f"alias = input() & 1 ? alias : &{cell};"], [f"alias = &{cell};"],
            [f"r = {self.pick('&mine', '&shared', 'input() & 1 ? r : &other')};"], ["*r = shared;"],
            [f"c = down({x} % {self.pick('4', '16')}, &{cell});"], [f"((char *)&{cell})[0] = {x};"],
            [f"s = s / 2 + (int)({x} % 4) - 2;"], ["t = s > t ? -s : t % 3;"],
            [f"if ({x} <= size) {self.pick('p', 'q')} = heap + {x};"], ["if (p < q) p++;"],
            [f"if ({x} < size) heap[{x}] = {y} % 3;"], [f"if (q < heap + size) poke(q, {y} % 3);"],
            ["if (p < heap + size && *p < 2) {", f"if ({x} < size) poke(heap + {x}, 5);", "?*p", "}"],
            [f"heap[size - 1] = {self.pick('0', '0', '1')};", "while (p < heap + size && *p) p++;",
             "!p == heap + size ! *p"],
            [f"while (p < q && input() % 4) p++, {cell}++;"],
            [f"if ({x} <= 16 && {y} <= 16 - {x}) fill(raw + {x}, is_set + {x}, {y}, {self.pick('0', '2')});"],
            [f"for (unsigned k = 0; k < {x} && k < 16; k += {self.pick('1', '1', '2')}) raw[k] = is_set[k] = 1;",
             f"!{y} < 16 && !is_set[{y}] ! {y} < 16 ? raw[{y}] : 0"],
            [f"if ({x} < 16) memcpy(raw + {x}, blank, 1), is_set[{x}] = 0;"],
            [f"if ({x} <= 16 && {y} <= 16 - {x}) memset((char *)&shared + 8 + {x} + 1, 1, {y});", "?shared.after"],
            [f"size = 1 + {x} % 16, free(heap), p = q = heap = calloc(size, 1);", "if (!heap) return 0;"]])

    def episode(self) -> list[str]:
        """Steps that one rule must get right, and then a probe of just what they changed."""
        cell, n = self.cell(), self.random.randrange(3, 7)
        start = ["{", f"unsigned n = 1 + input() % {n}, at = input() % n;", "char fresh[9];",
                 "for (unsigned k = 0; k < n; k++) fresh[k] = 1;"]
        return self.random.choice([
            [f"{cell} = input() % 4, stamp(&{cell}), {cell} = 0, stamp(&{cell});", f"?{cell}"],
            [f"alias = &{cell}, {cell} = size, bump();", f"?(long){cell} - size"],
            [f"{cell} = size, alias = input() & 1 ? &{cell} : &other.at, *alias = 99;", f"?(long){cell} - size > 9"],
            [*start, "memcpy(fresh + at, blank, 1);", "!1 ! fresh[at]", "}"],
            [*start, "fresh[n + 1] = 1;", "!1 ! fresh[n]", "}"],
            ["p = heap + input() % size, *p = 1;", "if (*p == 1) {", "heap[input() % size] = 5;", "?*p", "}"]])

    def block(self, count: int, depth: int) -> list[str]:
        lines: list[str] = []
        for _ in range(count):
            roll = self.random.random()
            if roll < 0.12 and depth < 2:
                name = f"i{depth}"
                lines.append(f"for (unsigned {name} = 0; {name} < {self.term()} && {name} < 40; {name}++) {{")
                self.counters.append(name)
                lines += self.block(4, depth + 1) + ["}"]
                self.counters.pop()
            elif roll < 0.3 and depth < 2:
                lines += [f"if ({self.condition()}) {{", *self.block(3, depth + 1)]
                lines += ["} else {", *self.block(2, depth + 1), "}"]
            elif roll > 0.93:
                lines += self.episode()
            else:
                lines += [self.probe()] if roll < 0.6 else self.simple()
        return lines


def program(seed: int) -> list[str]:
    generator = Generator(seed)
    episodes = [line for _ in range(3) for line in generator.episode()]
    return PRELUDE.splitlines() + episodes + generator.block(12, 0) + [generator.probe() for _ in range(8)] + ["}"]
