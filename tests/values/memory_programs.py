"""Random programs that alias, pun, copy, allocate, free and recurse, with probes for against_execution.py."""

import random

FLAGS: list[str] = []
# Runs the program on many inputs, each in a process of its own.
HARNESS = """\
#include <sys/wait.h>
#include <unistd.h>
static unsigned long generator;
unsigned input(void) { generator = generator * 6364136223846793005u + 1442695040888963407u; return generator >> 40; }
int main(void) {
  for (generator = 0; generator < 40; generator++) {
    int status;
    if (fork() == 0) program_main(), exit(0);
    if (wait(&status) < 0 || status != 0) return 1;
  }
}
"""

PRELUDE = """\
#include <assert.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
unsigned input(void);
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
struct { unsigned low : 3, high : 9; int sign : 4; } bits;
struct variant { int tag; union { int number; int *link; } as; } variants[2] = {{0, {5}}, {1, {.link = &x}}};
struct pair { short small; int *link; } pairs[300];
unsigned state, ticks, wide[100];
int *loose = &x, is_gone, *owned;
static int below(const int *value, int limit) { return *value < limit; }
static int fetch(unsigned which, int *out) { if (which > 2) return -1; *out = row[which] & 15; return 0; }
static int unwrap(const struct variant *v) { return v->tag ? *v->as.link : v->as.number; }
static void wrap(struct variant *v, int tag, int *link) {
  if ((v->tag = tag)) v->as.link = link; else v->as.number = *link;
}
static int last(int count, ...) {
  va_list list;
  int value = 0;
  va_start(list, count);
  while (count--) value = *va_arg(list, int *);
  va_end(list);
  return value;
}
static unsigned odd(unsigned n, unsigned *total);
static unsigned even(unsigned n, unsigned *total) {
  unsigned own = n; if (n) odd(n - 1, n & 2 ? &own : total); *total += own; return own;
}
static unsigned odd(unsigned n, unsigned *total) { ticks++; return n ? even(n - 1, total) + 1 : 7; }
static void lend(int keeps) { int own = 1; loose = keeps ? &own : &y, is_gone = keeps; }
static void drop(void) { if (owned && loose == owned) is_gone = 1; free(owned); owned = 0; }
static void renew(void) { int *fresh = malloc(sizeof *fresh); if (!fresh) exit(0); *fresh = 1; owned = fresh; }
static int *grow(int *old, unsigned extra) {
  int *fresh = realloc(old, (6 + extra) * sizeof *old); if (!fresh) exit(0); return fresh;
}
static void climb(unsigned depth, int *outer, int value) {
  int own = -7;
  if (depth > 0) climb(depth - 1, &own, value);
  if (depth == 1) {
?own
  }
  *outer = value;
}
static int weigh(const int *value) { int sum = 0; for (int i = 0; i < 30; i++) sum += i; return *value ^ sum; }
int main(void) {
  unsigned char raw[12], is_set[12] = {0};
  int *spare = calloc(6, sizeof(int));
  if (!spare) return 0;
  for (int i = 0; i < 300; i++) pairs[i].link = &y;
  int a = 3, b = 4, local[5] = {9, 8, 7, 6, 5}, *p = &a, *q = row;
  struct record mine = one, *r = &mine;
  int *block = calloc(6, sizeof(int));
  if (!block) return 0;
"""


class Generator:
    """Writes programs without undefined behaviour."""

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
            f"{self.record()}.items[{self.index(3)}]", f"{self.node()}->value", f"*{self.node()}->link",
            f"*pairs[{self.index(300)}].link")

    def piece(self) -> str:
        return self.pick(
            f"word.bytes[{self.index(4)}]", f"word.halves[{self.index(2)}]", f"text[{self.index(11)}]",
            f"{self.record()}.part[{self.index(2)}]", f"((char *)&{self.cell()})[{self.index(4)}]",
            f"((unsigned char *)row)[{self.index(24)}]", f"pairs[{self.index(300)}].small", f"spare[{self.index(6)}]",
            f"((short *)wide)[{self.index(200)}]", "state", "ticks", f"wide[{self.index(100)}]",
            self.pick("bits.low", "bits.high", "bits.sign"))

    def pointer(self) -> str:
        return self.pick("p", "q", f"slots[{self.index(3)}]", f"{self.record()}.link", f"{self.node()}->link",
                         f"pairs[{self.index(300)}].link")

    def number(self, depth: int = 2) -> str:
        """Unsigned, so that no operator can fail."""
        if depth == 0:
            return f"(unsigned){self.value()}"
        a, b, k = self.number(depth - 1), self.number(0), self.random.choice([1, 2, 3, 4, 7, 8, 12, 15, 31])
        return self.pick(f"({a} {self.pick(*'+-*&|^')} {b})", f"({a} {self.pick(*'+-*/%&', '<<', '>>')} {k})",
                         f"(unsigned)(signed char){a}", f"({a} < {b} ? {a} : {k})", a,
                         f"(unsigned)((int){a} {self.pick('/', '%', '>>')} {k})")

    def condition(self) -> str:
        comparison = f"{self.pick('<', '<=', '==', '!=', '>')} {self.random.randrange(-1, 12)}"
        simple = self.pick(f"{self.cell()} {comparison}", f"{self.piece()} {comparison}",
                           f"{self.number(1)} {comparison}",
                           f"below({self.pointer()}, 5)", f"fetch({self.index(5)}, &a) == 0", "input() & 1",
                           f"state {comparison}",
                           f"{self.pointer()} {self.pick('==', '!=')} &{self.cell()}", f"++ticks {comparison}")
        return self.pick(simple, simple, f"{simple} {self.pick('&&', '||')} b {comparison}")

    def value(self) -> str:
        constant = str(self.random.randrange(-3, 100))
        return self.pick("0", constant, constant, self.cell(), self.piece(), "(int)(input() % 5)")

    def byte_range(self) -> str:
        array = self.pick("row", "local", "block")
        return self.pick(array, f"{array} + {self.index(3)}", f"(char *){array} + {self.index(8)}",
                         f"{self.record()}.items")

    def probe(self) -> str:
        at = self.random.randrange(12)
        if self.random.random() < 0.12:
            return self.pick("!is_gone ! *loose", f"!!is_set[{at}] ! raw[{at}]")
        return "?" + self.pick(
            self.number(), f"unwrap(&variants[{self.index(2)}])", f"last(2, {self.pointer()}, {self.pointer()})",
            self.pick('strcmp(text, "abc") > 0', "strchr(text, 'l') != 0", 'strspn(text, "abc")', "atoi(text)",
                      f"(uintptr_t)({self.pointer()}) & 3", "(uintptr_t)(row + 3) - (uintptr_t)row"), "a", "b",
            self.cell(), self.cell(), self.cell(), self.piece(), "strlen(text)", "pun.real < 1",
            f"{self.pointer()} == &{self.cell()}",
            f"strlen({self.node()}->name)", f"{self.node()} == {self.node()}", f"strlen(text + {self.index(12)})")

    def simple(self) -> str:
        source = self.pick("text + 2", "row", '"abc"')
        length = self.pick("4", "8", "12", self.index(13), f"4 * ({self.index(4)})")
        start, count = self.index(6), self.index(7)
        return self.pick(
            f"{self.pick(self.cell(), self.piece())} = {self.number()};", f"state = {self.index(4)};",
            f"wrap(&variants[{self.index(2)}], {self.index(2)}, {self.pointer()});",
            f"{self.pointer()} = (int *)(((uintptr_t)(row + {self.index(5)}) + {self.index(4)}) & ~(uintptr_t)3);",
            f"b = even({self.index(9)}, &{self.pick('state', 'wide[0]')});", f"spare = grow(spare, {self.index(40)});",
            self.pick(f"lend({self.index(2)});", "drop();", "renew();", "if (owned) loose = owned, is_gone = 0;"),
            f"{{ unsigned at = {start}, n = {count}; memset(raw + at, 1, n); memset(is_set + at, 1, n); }}",
            f"{{ unsigned at = {start}, n = {count}; memmove(raw + at, raw + 2, n); "
            f"memmove(is_set + at, is_set + 2, n); }}",
            f"memmove(pairs + {self.index(9)}, pairs + {self.index(9)}, sizeof *pairs * ({self.index(200)}));",
            f"memset((char *)wide + {self.index(90)}, {self.index(3)}, {self.index(300)});",
            f"pairs[{self.index(300)}] = pairs[{self.index(300)}];",
            f'strncpy(text, "{self.pick("42", "hello")}", {self.index(9)});',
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

    def episode(self) -> list[str]:
        """Steps that one part of the analysis must get right, and then a probe of just what they changed."""
        name, fresh = self.pick("x", "y", "a", "b", "one.key", "row[1]", "block[2]"), self.random.randrange(200, 300)
        at, bits = self.random.randrange(4), self.random.randrange(1, 5)
        return self.random.choice([
            [f"for (int k = 0; k < {self.pick('3', '30')}; k++) push(k, &x);", f"head->next->value = {fresh};",
             "?head->next->next->value"],
            [f"climb(3000 + input() % 9, &{name}, {fresh});", f"?{name}"],
            ['strcpy(text, "hello");', f"text[{at}] = input() & 1;", "?strlen(text)"],
            [f"local[{at + 1}] = {fresh};", "memmove(row, local, 4 * (input() % 6));", f"?row[{at + 1}]"],
            [f"{{ uintptr_t salt = input(); *(int *)((uintptr_t)&{name} ^ salt ^ salt) = {fresh}; }}", f"?{name}"],
            [f"ticks = input() % {3 << bits} + input() % 2 * 999;",
             f"if (ticks {self.pick(f'>> {bits}', f'/ {bits + 1}')} < 2) {{", "?ticks", "}"],
            [f"actions[input() % 2](&{name}, {fresh});", f"?{name}"],
            ["{ int *lent = 0;", "for (int k = 0; k < 2; k++) lent = owned, drop(), renew();", "!1 ! *lent", "}"],
            ["renew(), loose = owned, is_gone = 0, drop();", "!is_gone ! *loose"],
            [f"state = weigh(&{name});", f"{name} = {fresh};", f"state = weigh(&{name});", "?state"]])

    def block(self, count: int, depth: int) -> list[str]:
        lines: list[str] = []
        for _ in range(count):
            roll = self.random.random()
            if roll < 0.1 and depth < 2:
                name = f"i{depth}"
                end = self.pick("3", "40", "input() % 8", "input() % 200")
                lines.append(f"for (unsigned {name} = 0; {name} < {end}; {name}++) {{")
                self.counters.append(name)
                lines += self.block(4, depth + 1) + ["}"]
                self.counters.pop()
            elif roll < 0.22 and depth < 2:
                lines += [f"if ({self.condition()}) {{", *self.block(3, depth + 1)]
                lines += ["} else {", *self.block(1, depth + 1), "}"]
            elif roll > 0.85:
                lines += self.episode()
            else:
                lines.append(self.probe() if roll < 0.5 else self.simple())
        return lines

    def ending(self) -> list[str]:
        return [line for _ in range(4) for line in self.episode()]

    def program(self) -> list[str]:
        return PRELUDE.splitlines() + self.block(16, 0) + self.ending() + [self.probe() for _ in range(24)] + ["}"]


def program(seed: int) -> list[str]:
    return Generator(seed).program()
