"""Seeded random C programs, one statement a line.

They may overflow, divide by zero and leave their arrays, but only in ways that the sanitizers always notice, so
a run is a true execution up to its first report. `input()` gives any int. `PROBE(e)` marks a value to build an
assertion on, and `DEFINED(e)` a read that may be uninitialised.
"""

import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

PRELUDE = """\
int input(void);
void *malloc(unsigned long), free(void *), *memset(void *, int, unsigned long);
void *memmove(void *, const void *, unsigned long);
unsigned long strlen(const char *);
char *strcpy(char *, const char *);
struct node { int value; struct node *next; int *link; };
struct pair { int x; short cells[3]; unsigned char tag; int y; signed bits : 5; };
union word { unsigned whole; short halves[2]; unsigned char bytes[4]; };"""
LISTS = """\
struct node gn = {3, &gn, &g0};
struct node *gm = &gn;
static struct node *push(struct node *rest, int value, int *link) {
  struct node *fresh = malloc(sizeof *fresh);
  if (!fresh) return rest;
  fresh->value = value, fresh->next = rest, fresh->link = link;
  return fresh;
}
static struct node *pop(struct node *list) {
  struct node *rest = list->next;
  if (list != &gn) free(list);
  return rest;
}
static struct node *drop(struct node *list) { return list == &gn || input() > 9 ? list : drop(pop(list)); }
static int total(struct node *list) { return list == &gn ? 0 : (list->value & 7) + total(list->next); }"""
TABLE = """\
static int f0(int n, int k, int *out) { return *out = n; }
static int f00(int n, int k, int *out) { return *out / 2; }
static int (*const gf[2])(int, int, int *) = {f0, f00};"""
TYPES = ["unsigned", "unsigned char", "signed char", "short", "unsigned short", "long", "unsigned long", "_Bool"]
EDGES = [100, 127, 128, 255, 256, 1000, 32767, 65535, 65536, 2147483647, -128, -32768, -2147483647]
COMPARISONS = ["<", "<=", ">", ">=", "==", "!="]
FEATURES = ["types", "division", "bits", "products", "arrays", "pointers", "structs", "heap", "floats", "calls",
            "jumps", "strings", "lists", "addresses"]


@dataclass
class Scope:
    """What the statement being written may use."""

    scalars: list[str] = field(default_factory=list)
    ints: list[str] = field(default_factory=list)  # Lvalues of type int, whose address may be taken.
    counters: list[str] = field(default_factory=list)  # Read, but seldom written, inside their loops.
    arrays: list[tuple[str, int]] = field(default_factory=list)
    callees: list[str] = field(default_factory=list)
    depth: int = 0
    in_loop: bool = False


class Generator:
    """Each program uses a random subset of the features, so that the rest stays provable (swarm testing)."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        share = self.random.choice([0.1, 0.25, 0.5])
        self.features = {name for name in FEATURES if self.chance(share)}
        self.lines = PRELUDE.split("\n")
        self.indent = 0
        self.names = 0

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def uses(self, feature: str, probability: float = 1) -> bool:
        return feature in self.features and self.chance(probability)

    def pick(self, *choices: str) -> str:
        return self.random.choice(choices)

    def number(self, low: int, high: int) -> int:
        return self.random.randint(low, high)

    def name(self, prefix: str) -> str:
        self.names += 1
        return f"{prefix}{self.names}"

    def emit(self, *lines: str) -> None:
        self.lines += ["  " * self.indent + line for line in lines]

    @contextmanager
    def braces(self, opening: str, closing: str = "}") -> Iterator[None]:
        self.emit(f"{opening} {{".lstrip())
        self.indent += 1
        yield
        self.indent -= 1
        self.emit(closing)

    def type(self) -> str:
        return self.pick(*TYPES) if self.uses("types", 0.6) else "int"

    def constant(self) -> str:
        if self.uses("types", 0.15):
            return str(self.random.choice(EDGES)) + self.pick("", "", "u", "L")
        return str(self.number(-3, 10))

    def index(self, scope: Scope, length: int) -> str:
        kind = self.random.random()
        if kind < 0.3:
            return str(self.number(0, length - 1))
        if kind < 0.45 and scope.counters:
            return self.pick(*scope.counters)
        return self.wrapped(scope, length)

    def wrapped(self, scope: Scope, length: int) -> str:
        """Seldom reaches `length`, and never passes it."""
        return f"(unsigned){self.variable(scope)} % {length + self.chance(0.1)}"

    def variable(self, scope: Scope) -> str:
        return self.pick(*scope.scalars, *scope.counters, *scope.counters)

    def lvalue(self, scope: Scope) -> str:
        if self.uses("arrays", 0.3):
            array, length = self.random.choice(scope.arrays)
            return f"{array}[{self.index(scope, length)}]"
        if self.uses("pointers", 0.2):
            return self.pick("*p", "*p", "**pp", "*q", f"((unsigned char *)q)[{self.number(0, 3)}]")
        if self.uses("structs", 0.25):
            return self.pick("s.x", "s.y", "s.tag", "s.bits", "gs.x", "r->x", "r->y", "r->tag", "w.whole",
                             f"r->cells[{self.index(scope, 3)}]", f"gt[{self.index(scope, 2)}].y",
                             f"w.halves[{self.index(scope, 2)}]", f"w.bytes[{self.index(scope, 4)}]")
        if self.uses("lists", 0.3):
            return self.pick("head->value", "head->value", "head->next->value", "*head->link", "*head->next->link")
        if self.uses("strings", 0.1):
            return f"text[{self.index(scope, 7)}]"
        return self.pick(*scope.scalars)

    def atom(self, scope: Scope) -> str:
        if self.chance(0.25):
            return self.constant()
        if self.uses("arrays", 0.08):
            return f"gc[{self.index(scope, 5)}]"
        return self.lvalue(scope) if self.chance(0.4) else self.variable(scope)

    def expression(self, scope: Scope, depth: int = 1) -> str:
        if depth == 0 or self.chance(0.2):
            return self.atom(scope)
        a, b = self.expression(scope, depth - 1), self.atom(scope)
        if self.uses("division", 0.3):
            return f"({a} {self.pick('/', '%')} {b if self.chance(0.3) else self.pick('2', '3', '4', '7', '-2')})"
        if self.uses("bits", 0.35):
            count = self.pick(str(self.number(0, 9)), f"({b} & 7)", f"({b} & 31)", b)
            return self.pick(f"({a} >> {count})", f"((unsigned){a} << {count})", f"({a} << {self.number(0, 3)})",
                             f"({a} & {b})", f"({a} | {b})", f"({a} ^ {b})", f"(~{a})",
                             f"({a} & {self.pick('1', '7', '12', '255', '-4')})")
        if self.uses("types", 0.2):
            return f"({self.type()})({a} + {b})"
        if self.uses("products", 0.35):
            return f"({a} * {b})"
        if self.chance(0.12):
            return self.pick(f"({self.condition(scope, 0)} ? {a} : {b})", f"({a} < {b})", f"(!{a})", f"(- {a})")
        return self.pick(f"({a} + {b})", f"({a} - {b})", f"({self.number(-2, 4)} * {a} + {b})")

    def real(self, scope: Scope) -> str:
        return self.pick("x", "y", "x", "y", self.variable(scope),
                         self.pick("0.0", "0.1", "0.5f", "-1.5", "3.0f", "1e9", "16777217.0", "1e38f"))

    def condition(self, scope: Scope, depth: int = 1) -> str:
        if depth > 0 and self.chance(0.2):
            return f"({self.condition(scope, 0)} {self.pick('&&', '||')} {self.condition(scope, 0)})"
        if self.chance(0.15):
            return "input() > 2"
        if self.uses("floats", 0.3):
            return f"{self.pick('', '!')}({self.pick('x', 'y')} {self.pick(*COMPARISONS)} {self.real(scope)})"
        if self.uses("pointers", 0.1):
            return self.pick(f"p == &{self.pick(*scope.ints)}", "p != q", f"q < ga + {self.number(0, 6)}")
        if self.uses("division", 0.2):
            return f"{self.variable(scope)} % {self.number(2, 4)} {self.pick('==', '!=')} {self.number(-1, 1)}"
        return f"{self.expression(scope, self.chance(0.3))} {self.pick(*COMPARISONS)} {self.atom(scope)}"

    def assignment(self, scope: Scope) -> None:
        target = self.pick(*scope.counters) if scope.counters and self.chance(0.04) else self.lvalue(scope)
        kind = self.random.random()
        if kind < 0.3:
            self.emit(target + self.pick(" += 1;", " += 1;", " -= 1;", " += 2;", " += 3;"))
        elif kind < 0.55:
            self.emit(f"{target} {self.pick('+=', '+=', '-=')} {self.atom(scope)};")
        elif kind < 0.6:
            self.emit(f"{target} = {self.input()};")
        else:
            self.emit(f"{target} = {self.expression(scope, self.number(1, 2))};")

    def input(self) -> str:
        return self.pick("input()", "input() % 8", "input() & 15", "(input() > 2)")

    def probe(self, scope: Scope) -> None:
        a, b = f"(long){self.lvalue(scope)}", f"(int){self.variable(scope)}"
        narrow = f"(long)(int){self.variable(scope)}"
        self.emit("PROBE({});".format(self.pick(a, a, a, f"{narrow} - {b}", f"{narrow} + {b}", f"{a} % 2",
                                                f"{self.number(2, 3)} * {narrow} - {b}")))

    def nested(self, scope: Scope, opening: str, closing: str = "}", first: str = "", last: str = "") -> None:
        with self.braces(opening, closing):
            self.emit(*filter(None, [first]))
            self.statements(replace(scope, depth=scope.depth + 1), self.number(1, 3))
            self.emit(*filter(None, [last]))

    def branch(self, scope: Scope) -> None:
        if self.uses("jumps", 0.3):
            with self.braces(f"switch ((int){self.expression(scope)})"):
                for label in self.random.sample(["case 0:", "case 1:", "case 2 ... 4:", "case -1:", "default:"], 3):
                    self.nested(scope, label, last=self.pick("break;", "break;", ""))
            return
        self.nested(scope, f"if ({self.condition(scope)})")
        if self.chance(0.4):
            self.nested(scope, "else")

    def loop(self, scope: Scope) -> None:
        i = self.name("i")
        inside = replace(scope, in_loop=True)
        counting = replace(inside, counters=[*scope.counters, i])
        bound = self.pick(str(self.number(1, 12)), "n", "n", self.variable(scope), self.pick("40", "300", "n + 2"))
        start = self.pick("0", "0", "1", self.atom(scope))
        kind = self.random.random()
        if self.uses("pointers", 0.2):
            with self.braces(f"for (int *{i} = ga; {i} {self.pick('<', '!=')} ga + {self.number(2, 6)}; {i}++)"):
                self.emit(f"*{i} = {self.atom(scope)};", f"{self.lvalue(scope)} += {i}[{int(self.chance(0.2))}];")
        elif self.uses("jumps", 0.2):
            again, middle = self.name("again"), self.name("middle")
            self.emit(f"if ({self.condition(scope)}) goto {middle};", f"{again}:;")
            self.assignment(scope)
            self.emit(f"{middle}:;")
            self.nested(scope, "")
            self.emit(f"if (input() > 2 && {self.condition(scope)}) goto {again};")
        elif kind < 0.5:
            step = self.pick(f"{i}++", f"{i}++", f"{i}++", f"{i} += 2", f"{i} += 3", f"{i} = 2 * {i} + 1")
            test = f"{i} {self.pick('<', '<', '<', '<=', '<=', '!=')} {bound}"
            self.nested(counting, f"for ({self.type()} {i} = {start}; {test}; {step})")
        elif kind < 0.6:
            test = self.pick(f"{i} > 0; {i}--", f"{i} >= 0; {i} -= 2", f"{i}-- > 0;", f"{i} > 0; {i} /= 2")
            self.nested(counting, f"for ({self.type()} {i} = {bound}; {test})")
        elif kind < 0.75:
            self.nested(inside, "while (input() > 0)")
        else:
            v = self.pick(*scope.scalars)
            test = f"{v} < {bound}" + (f" && {self.condition(scope, 0)}" if self.chance(0.3) else "")
            step = f"{v} += {self.number(1, 2)};"
            if kind < 0.9:
                self.nested(inside, f"while ({test})", last=step)
            else:
                self.nested(inside, "do", f"}} while ({test});", first=step)

    def leave(self, scope: Scope) -> None:
        jump = self.pick("break", "break", "continue") if scope.in_loop else f"return {self.atom(scope)}"
        self.emit(f"if ({self.condition(scope)}) {jump};")

    def assertion(self, scope: Scope) -> None:
        self.emit(f"assert({self.condition(scope, 0)} || {self.condition(scope, 0)} || input() > -2);")

    def pointers(self, scope: Scope) -> None:
        target = self.pick(*scope.ints)
        if self.chance(0.12):
            local = self.name("t")
            self.emit(f"{{ int {local} = 1; if ({self.condition(scope, 0)}) p = &{local}; }}",
                      f"if (input() > 9) {target} = *p; p = &{target};")
            return
        self.emit(self.pick(f"p = &{target};", f"p = &{target};", f"*pp = &{target};", "p = q;", "pp = &p2;",
                            "pp = &p;", f"q = ga + (unsigned){self.variable(scope)} % 6;", "if (q < ga + 5) q++;",
                            "p2 = p;", f"{target} = q - ga;", f"p = input() > 10 ? 0 : &{target};"))

    def structs(self, scope: Scope) -> None:
        self.emit(self.pick("r = &s;", "r = &gs;", f"r = &gt[{self.number(0, 1)}];", "s = gs;", "*r = s;", "gs = *r;",
                            f"gt[{self.index(scope, 2)}] = s;", f"memset(r, {self.number(0, 2)}, sizeof s);",
                            f"s = (struct pair){{.y = {self.variable(scope)}}};"))

    def arrays(self, scope: Scope) -> None:
        array, length = self.random.choice(scope.arrays)
        count = self.number(1, length - 1)
        self.emit(self.pick(f"memset({array} + 1, {self.number(-1, 1)}, {count} * sizeof *{array});",
                            f"memmove({array} + 1, {array}, {count} * sizeof *{array});",
                            f"memmove({array}, gc, {self.number(1, length)});",
                            f"u[{self.index(scope, 3)}] = {self.atom(scope)} & 63;",
                            f"u[{self.index(scope, 3)}] = {self.atom(scope)} & 63;",
                            f"if (input() > 6) {self.pick(*scope.scalars)} = DEFINED(u[{self.index(scope, 3)}]);"))

    def heap(self, scope: Scope) -> None:
        block, length, i, target = self.name("h"), self.name("m"), self.name("i"), self.pick(*scope.scalars)
        with self.braces(""):
            self.emit(f"int {length} = 1 + (unsigned){self.variable(scope)} % 5;",
                      f"int *{block} = malloc({length} * sizeof(int));", f"if (!{block}) return 0;")
            limit = self.pick(*[f"< {length}"] * 8, f"<= {length}", f"< {length} - 1")
            with self.braces(f"for (int {i} = 0; {i} {limit}; {i}++)"):
                self.emit(f"{block}[{i}] = {self.pick(i, self.atom(scope))} & 63;")
            if self.chance(0.2):
                self.emit(f"if ({self.condition(scope, 0)} && input() > 6) free({block});")
            self.emit(f"{target} = DEFINED({block}[(unsigned){self.variable(scope)} % {length}]);", f"free({block});")

    def strings(self, scope: Scope) -> None:
        target, literal = self.pick(*scope.scalars), f'"{"abcdefgh"[:self.number(0, 7)]}"'
        start = f"text + {self.pick('0', self.wrapped(scope, 4), str(self.number(0, 6)))}"
        self.emit(self.pick(f"strcpy({start}, {literal});", f"strcpy(text, input() > 2 ? {literal} : word8);",
                            f"strcpy(word8 + {self.number(0, 3)}, {start});", f"{target} = strlen({start});",
                            f"text[{self.index(scope, 8)}] = {self.pick('0', '65', 'input() & 1', 'input() & 1')};",
                            f"memmove(text, word8, (unsigned){self.variable(scope)} % 9);",
                            f"memset(text, {self.pick('0', '66')}, (unsigned){self.variable(scope)} % 9);"),
                  f"PROBE((long){self.pick(f'strlen({start})', 'strlen(word8)', f'text[{self.number(0, 7)}]')});")

    def lists(self, scope: Scope) -> None:
        """`head` leads to `gn`, which is its own successor. `mark` and `gm` may dangle."""
        target, kept, i = self.pick(*scope.scalars), self.pick("mark", "gm"), self.name("i")
        push = f"head = push(head, {self.atom(scope)}, &{self.pick(*scope.ints)});"
        if self.chance(0.2):
            with self.braces(f"for (int {i} = 0; {i} < {self.pick('3', '20', 'n % 30')}; {i}++)"):
                self.emit(push, *self.random.sample([f"if ({i} == 1) {kept} = head;", f"head->value = {i};"], 1))
        else:
            self.emit(self.pick(push, push, "head = pop(head);", "head = pop(head);", f"{kept} = head;",
                                f"{kept} = head->next;", "head = drop(head);", f"n0 = total(head); {target} = n0;",
                                f"head->next->value = {self.constant()};"))
        self.emit(self.pick(f"if (input() > 6) {target} = {kept}->value;", "PROBE((long)head->next->value);",
                            "PROBE((long)head->next->next->value);"))

    def addresses(self, scope: Scope) -> None:
        """The address goes through an integer, in a way that an analysis may or may not follow."""
        target, salt = self.pick(*scope.ints), self.name("k")
        there = f"(unsigned long)&{target}"
        back = self.pick(f"({there} ^ {salt}) ^ {salt}", f"({there} + {salt}) - {salt}", f"({there} | 1) & ~3UL",
                         f"(unsigned long)&g0 + ({there} - (unsigned long)&g0)")
        self.emit(f"{{ unsigned long {salt} = input() & 7; *(int *)({back}) = {self.atom(scope)}; }}",
                  f"PROBE((long){target});")

    def floats(self, scope: Scope) -> None:
        target = self.pick("x", "y")
        self.emit(self.pick(*[f"{target} = {self.pick('x', 'y')} {self.pick(*'+-*/')} {self.real(scope)};"] * 3,
                            f"{target} = {self.real(scope)};", f"{target} = -{target};",
                            f"if ({target} > 9.5) {target} = 9.5;", f"{self.pick(*scope.scalars)} = {target};",
                            f"if ({target} > -99 && {target} < 128) {self.pick(*scope.scalars)} = {target};"))

    def call(self, scope: Scope) -> None:
        if not scope.callees:
            return
        callee = self.pick(*scope.callees)
        if self.chance(0.2):
            callee = f"(input() > 2 ? {callee} : {self.pick(*scope.callees)})"
        elif self.chance(0.2):
            callee = f"gf[{self.index(scope, 2)}]"
        out = self.pick(*scope.ints)
        depth = self.pick(f"{self.atom(scope)} % 6", "input() % 16", "2")
        call = f"n0 = {callee}({depth}, {self.atom(scope)}, &{out});"
        self.emit(call, f"{self.pick(*scope.scalars)} = n0;")
        if self.chance(0.3):  # The same arguments with another memory.
            self.emit(f"{out} = {self.constant()};", call)
        self.emit(f"PROBE((long){self.pick('n0', out)});")

    def statements(self, scope: Scope, count: int) -> None:
        nesting = max(0.0, 3 - 1.1 * scope.depth)
        kinds: list[tuple[Callable[[Scope], None], float]] = [
            (self.assignment, 6), (self.probe, 1.5), (self.assertion, 0.2), (self.leave, 0.7 if scope.in_loop else 0.2),
            (self.branch, 0.3 + 0.6 * nesting if scope.depth < 4 else 0), (self.loop, nesting)]
        optional = {"pointers": self.pointers, "structs": self.structs, "arrays": self.arrays, "heap": self.heap,
                    "floats": self.floats, "calls": self.call, "strings": self.strings, "lists": self.lists,
                    "addresses": self.addresses}
        kinds += [(write, 0.5 if name == "heap" else 1.6) for name, write in optional.items() if name in self.features]
        for write in self.random.choices([kind for kind, _ in kinds], [weight for _, weight in kinds], k=count):
            write(scope)

    def declare_locals(self, outer: Scope) -> Scope:
        scope = replace(outer, scalars=[*outer.scalars], ints=[*outer.ints], arrays=[*outer.arrays])
        for number in range(self.number(2, 4)):
            kind = self.type() if number else "int"
            self.emit(f"{kind} v{number} = {self.pick('0', '0', 'n', self.constant(), self.constant(), self.input())};")
            scope.scalars.append(f"v{number}")
            scope.ints += [f"v{number}"] * (kind == "int")
        if self.uses("arrays"):
            length = self.number(2, 9)
            self.emit(f"{self.type().replace('_Bool', 'char')} a[{length}] = {{{self.constant()}, 1}};", "int u[3];")
            scope.arrays.append(("a", length))
        if self.uses("pointers"):
            self.emit("int *p = &v0, *p2 = &g0, **pp = &p, *q = ga;")
        if self.uses("structs"):
            self.emit("struct pair s = {1, {2, 3}}, *r = &s;", f"union word w = {{{self.constant()}}};")
            scope.ints += ["s.x", "gs.y"]
        if self.uses("floats"):
            self.emit(f"float x = {self.pick('0', '0.1f', 'n')};", f"double y = {self.pick('1', '-2.5', 'input()')};")
        if self.uses("strings"):
            self.emit('char text[8] = "ab", word8[8] = "wxyz";')
        if self.uses("lists"):
            self.emit("struct node *head = &gn, *mark = &gn;")
        if self.uses("calls") or self.uses("lists"):
            self.emit("int n0 = 0;")
        return scope

    def function(self, outer: Scope) -> str:
        name = self.name("f")
        with self.braces(f"static int {name}(int n, int k, int *out)"):
            scope = self.declare_locals(replace(outer, scalars=[*outer.scalars, "k", "(*out)"], depth=1))
            self.statements(scope, self.number(1, 2))
            if self.chance(0.4):
                with self.braces("if (n > 0)"):
                    arguments = f"n - {self.number(1, 2)}, {self.expression(scope)}, {self.pick('out', '&v0')}"
                    self.emit(f"n0 = {name}({arguments});",
                              f"{self.pick(*scope.scalars)} += n0;", "PROBE((long)v0);",
                              f"*out = {self.pick('n', 'v0 % 9 + 1', '*out')};")
            self.statements(scope, self.number(0, 2))
            self.emit(f"return {self.expression(scope)};")
        return name

    def program(self) -> str:
        scope = Scope(scalars=["g0"], ints=["g0"], arrays=[("ga", 6)])
        self.emit(f"int g0 = {self.number(0, 3)};", "int ga[6] = {4, 0, 2};",
                  f"const short gc[5] = {{{', '.join(str(self.number(-2, 9)) for _ in range(5))}}};")
        if self.uses("structs"):
            self.emit("struct pair gs = {.y = 5};", "struct pair gt[2];")
        if self.uses("lists"):
            self.emit(*LISTS.split("\n"))
        if self.uses("calls"):
            self.emit(*TABLE.split("\n"))
        for _ in range(self.number(1, 2) * self.uses("calls")):
            scope.callees.append(self.function(scope))
        with self.braces("int main(void)"):
            self.emit("int n = input();",
                      f"if (n < {self.number(-2, 1)} || n > {self.pick('5', '9', '1000')}) return 0;")
            scope = self.declare_locals(scope)
            self.statements(scope, self.number(0, 2))
            self.loop(scope)
            self.statements(scope, self.number(1, 3))
            self.probe(scope)
            self.emit("return 0;")
        return "\n".join(self.lines) + "\n"


def generate(seed: int) -> str:
    return Generator(seed).program()
