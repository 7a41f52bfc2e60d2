# mypy: allow-untyped-defs, allow-untyped-calls, allow-any-generics, no-check-untyped-defs
"""Runs glibc and the models on the same generated arguments.

Outcomes: each thing that glibc is seen to do must be possible in the model. Buffers: where a call with a buffer of
some size faults on the guard page behind it, the model must raise an alarm. `SEED` and `ROUNDS` in the environment make
a longer campaign.
"""

import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import PRELUDE, alarms, check

SEED = int(os.environ.get("SEED", "1"))
ROUNDS = int(os.environ.get("ROUNDS", "2"))


class Arguments(dict):
    """Makes C for the fields of a template, such as `{text}`."""

    def __init__(self, generator):
        super().__init__()
        self.generator = generator

    def __missing__(self, key):
        pick, between = self.generator.choice, self.generator.randint

        def word(letters, most):
            return "".join(pick(letters) for _ in range(between(0, most)))

        def edge(bits):
            return pick([0, 1, 9, 10, 99, 100, 2**bits - 1, 2**between(0, bits - 1),
                         between(0, 2**between(1, bits) - 1)])

        def field():
            return word("-+ #0", 2) + pick(["", str(between(1, 24))]) + pick(["", "." + str(between(0, 20))])

        makers = {
            "text": lambda: '"' + word("abAI, ", 7) + '"',
            "part": lambda: '"' + word("abi, ", 2) + '"',
            "wide": lambda: 'L"' + word("ab, ", 5) + '"',
            "letter": lambda: pick(["'a'", "'b'", "','", "0", "'a' + 256"]),
            "byte": lambda: str(between(-1, 255)),
            "small": lambda: str(between(0, 8)),
            "digits": lambda: '"' + word(" \t", 1) + word("+-", 1) + pick(["", "0", "0x", "0b"])
            + word("0179af", 22) + '"',
            "base": lambda: pick(["0", "2", "8", "10", "16", "36"]),
            "int": lambda: f"({pick(['', '-'])}{edge(31)})",
            "positive": lambda: f"{max(edge(32), 1)}u",
            "long": lambda: f"({pick(['', '-'])}{edge(63)}L)",
            "real": lambda: "(" + (pick([-1.0, 1.0]) * pick([
                0.0, between(0, 9) + pick([0, 0.5, 0.49999999999999994]), 10.0**between(0, 25) - pick([0, 0.4]),
                self.generator.random() * 2.0**between(-60, 60)])).hex() + ")",
            "integral": lambda: field() + pick("diuoxX"),
            "longer": lambda: field() + "l" + pick("diuoxX"),
            "floating": lambda: field() + pick("fFeEgGa"),
            "padded": lambda: pick(["", "-7", "3", ".2", "9.4"]),
        }
        return makers[key]()


def each(names, shape):
    return [shape.replace("@", name) for name in names.split()]


# Each is an integer or a `double`. `b` is a buffer of 512 bytes that holds "a,b", `w` a wide one, and `e` a `char *`.
OUTCOMES = [
    *each("strcmp strcasecmp strcoll strspn strcspn", "@({text}, {part})"),
    *each("strncmp strncasecmp", "@({text}, {text}, {small})"),
    *each("strchr strrchr strchrnul", "(e = {text}, offset(@(e, {letter}), e))"),
    *each("strstr strcasestr strpbrk", "(e = {text}, offset(@(e, {part}), e))"),
    *each("memchr memrchr", "offset(@(b, {letter}, {small}), b)"),
    *each("stpcpy strcat", "offset(@(b, {text}), b) * 100 + strlen(b)"),
    *each("stpncpy strncat", "offset(@(b, {text}, {small}), b) * 1000 + b[{small}]"),
    "memcmp(b, \"a,c\\0bbbbb\", {small})", "offset(memccpy(b + 16, b, {letter}, {small}), b)",
    "(strcpy(b, {text}), strtok(b, {part}), offset(strtok(NULL, {part}), b))",
    "(e = strcpy(b, {text}), strsep(&e, {part}), offset(e, b))", "strxfrm(b, {text}, {small})",
    "(strcpy(b, \"/a/b//\"), strlen(basename(b + {small})))",
    *each("strtol strtoul strtoll", "@({digits}, NULL, {base})"),
    *each("strtol strtoull", "(strcpy(b, {digits}), @(b, &e, {base}), e - b)"),
    *each("atoi atol", "@({digits})"),
    *each("isalpha isspace ispunct isxdigit iscntrl isgraph tolower toupper", "@({byte})"),
    *each("__builtin_clz __builtin_ctz __builtin_popcount __builtin_parity __builtin_clzll __builtin_bswap32 htons ffs",
          "@({positive})"),
    *each("floor ceil trunc round rint floorf ceilf roundf fabs sqrt sqrtf cbrt exp expf log log2 log10 log1p expm1 "
          "sin tanh atan asinf acos erfc cosh", "@({real})"),
    *each("lround lrint lroundf", "@({real})"),
    *each("fmod remainder fmin fmax copysign atan2 pow hypot fdim", "@({real}, {real})"),
    "frexp({real}, (int *)w)", "(frexp({real}, (int *)w), w[0])", "modf({real}, &(double){{0}})",
    *["sprintf(b, \"<%{integral}>\", {int})"] * 5, *["sprintf(b, \"%{longer}\", {long})"] * 3,
    *["sprintf(b, \"%{floating}\", {real})"] * 5,
    "sprintf(b, \"%hhd%%%hx\", {int}, {int})", "sprintf(b, \"%*.*d\", {small} - 4, {small} - 2, {int})",
    "sprintf(b, \"%2${padded}s%1$c\", 'x', {text})", "sprintf(b, \"%{padded}ls\", {wide})",
    "sprintf(b, \"%{padded}p\", b)",
    "sprintf(b, \"%*.*f\", {small}, {small} - 2, {real})", "snprintf(b, {small}, \"%s\", {text}) * 100 + strlen(b)",
    "snprintf(b, 9, \"a%ls\", L\"\\u20ac\")", "swprintf(w, {small}, L\"%d%ls\", {small}, {wide})",
    "forward(b, \"%{padded}s %{integral}\", {text}, {int})", "asprintf(&e, \"%s\", {text})",
    "sscanf({digits}, \"%d%3s\", w, b) * 100 + strlen(b)", "sscanf({text}, \"%2c%n\", b, w) * 100 + w[0]",
    "(e = b, sscanf({text}, \"%ms\", &e), e ? strlen(e) : -1)",
    "wcslen(wcscat(wcscpy(w, {wide}), {wide}))", "mbstowcs(w, {text}, {small})", "wcstombs(b, {wide}, {small})",
    "mbrtowc(w, {text}, {small}, NULL)", "wctomb(b, {byte})", "wcsspn({wide}, {wide})",
    "strftime(b, {small}, \"%Y\", gmtime(&(time_t){{0}}))",
    *each("tm_sec tm_hour tm_mday tm_mon tm_wday tm_yday", "gmtime(&(time_t){{ {int} }})->@"),
    "strlen(ctime(&(time_t){{ {int} }}))", "strlen(inet_ntop(AF_INET, &(int){{ {int} }}, b, 16))",
    "(e = getcwd(b, {small})) ? strlen(e) : -1", "readlink(\"/proc/self/cwd\", b, {small})",
    "(pipe((int *)w), write(w[1], b, 5), read(w[0], b, {small}))",
    "(pair(w), send(w[1], b, 5, 0), recv(w[0], b, {small}, MSG_TRUNC))",
    "(pair(w), send(w[1], b, 5, 0), readv(w[0], &(struct iovec){{b, {small}}}, 1))",
    "(pair(w), w[2] = {small}, getsockname(w[0], (struct sockaddr *)b, (socklen_t *)w + 2), w[2])",
    "(pair(w), poll(&(struct pollfd){{w[0], POLLOUT}}, 1, 0))",
    "fread(b, {small}, {small}, fmemopen(\"abcdefgh\", 8, \"r\"))",
    "(e = fgets(b, {small}, fmemopen(\"ab\\ncd\", 5, \"r\"))) ? strlen(e) : -1",
]

HELPERS = """
#define offset(place, start) ({ const char *p_ = (const char *)(place); p_ ? p_ - (start) : -1; })
#define pair(w) socketpair(AF_UNIX, SOCK_DGRAM, 0, (int *)(w))
#define LOCALS char b[512] = "a,b", *e = 0; wchar_t w[64] = {0}
#define FORWARDER(name) static int name(char *b, const char *format, ...) { \\
  va_list list; va_start(list, format); return vsprintf(b, format, list); }
FORWARDER(forward)
int input(void);
"""

# `b` points to the buffer under test. `fd` has 64 bytes to read, and so has `in`.
BUFFERS = [
    *each("strcpy stpcpy", "@(b, {text})"), *each("strncpy stpncpy strxfrm", "@(b, {text}, {small})"),
    *each("wcscpy wcpcpy", "@(b, {wide})"), "wcsncpy(b, {wide}, {small})", "wmemset(b, 1, {small})",
    *each("memset", "@(b, 0, {small})"), "memccpy(b, \"abcdefgh\", 'x', {small})", "swab(\"abcdefgh\", b, {small})",
    "sprintf(b, \"%{integral}\", {int})", "sprintf(b, \"%{floating}\", {real})", "sprintf(b, \"%m\")",
    "forward(b, \"%s=%d\", {text}, {int})", "swprintf(b, {small}, L\"%d\", {int})",
    *each("%hhd %hd %d %ld %f %lf %Lf %s %3s %2c %ls %[0-9] %ms %p %n", "sscanf(\"1234 \", \"@\", b)"),
    "mbstowcs(b, {text}, {small})", "wcstombs(b, {wide}, {small})", "mbtowc(b, \"a\", 1)",
    *each("read pread_0 recv_0", "@(fd, b, {small})"), "readv(fd, &(struct iovec){{b, {small}}}, 1)",
    "write(fd, b, {small})", "fread(b, {small}, 2, in)", "fgets(b, {small}, in)", "fgetpos(in, b)",
    "getcwd(b, 64)", "realpath(\"/usr/include\", b)", "readlink(\"/proc/self/cwd\", b, {small})", "gethostname(b, 64)",
    *each("stat statvfs", "@(\"/\", b)"), *each("pipe uname times time sigemptyset sysinfo", "@(b)"),
    *each("clock_gettime getrlimit getrusage getitimer", "@(0, b)"), "gettimeofday(b, NULL)",
    *each("localtime_r ctime_r", "@(&(time_t){{0}}, b)"), "strftime(b, 32, \"%c\", gmtime(&(time_t){{0}}))",
    "inet_ntop(AF_INET, &(int){{ {int} }}, b, 16)", "inet_pton(AF_INET6, \"::1\", b)", "strerror_r(99999, b, 32)",
    "getsockname(fd, b, &(socklen_t){{ {small} }})", "getsockopt(fd, SOL_SOCKET, SO_TYPE, b, &(socklen_t){{4}})",
    "ioctl(fd, FIONREAD, b)", "poll(b, {small}, 0)", "getrandom(b, {small}, 0)", "sigaction(SIGINT, NULL, b)",
    "pthread_mutex_init(b, NULL)", "sem_init(b, 0, 1)", "frexp(2, b)", "confstr(_CS_PATH, b, {small})",
]

BUFFER_HELPERS = """
#define pread_0(fd, b, n) pread(open("/dev/zero", O_RDONLY), b, n, 0)
#define recv_0(fd, b, n) recv(fd, b, n, 0)
static char plenty[64];
"""

# The kernel answers a bad address with EFAULT, where the library's own code faults.
GUARDED = """
#define TRY(size, call) if (!fork()) { \\
    char *page = mmap(0, 1 << 17, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0); \\
    mprotect(page + (1 << 16), 1 << 16, PROT_NONE); \\
    void *b = page + (1 << 16) - size; int ends[2]; socketpair(AF_UNIX, SOCK_STREAM, 0, ends); int fd = ends[0]; \\
    write(ends[1], plenty, 64); FILE *in = fmemopen(plenty, 64, "r"); errno = 0; call; _exit(errno == EFAULT); \\
  } else { int status; wait(&status); puts(status ? "faults" : "passes"); fflush(stdout); }
"""


def run_natively(folder, text):
    source = folder / "native.c"
    source.write_text(text)
    subprocess.run(["gcc", "-w", "-fno-builtin", source, "-o", folder / "native", "-lm"], check=True)
    done = subprocess.run([folder / "native"], capture_output=True, text=True, check=True, cwd="/usr/include")
    return done.stdout.split()


def alarmed(folder, head, bodies):
    """The kinds of alarm in each of the bodies, which a program of few enough to be inlined chooses from."""
    kinds = []
    for start in range(0, len(bodies), 40):
        batch = [f"FORWARDER(forward{i}) " * ("forward" in body) + f"static void case{i}(void) {{ {body}; }}\n"
                 .replace("forward(", f"forward{i}(") for i, body in enumerate(bodies[start:start + 40])]
        choices = "".join(f"case {i}: case{i}(); break;\n" for i in range(len(batch)))
        source = folder / "model.c"
        source.write_text(head + "".join(batch) + "int main(void) { switch (input()) {\n" + choices + "} }\n")
        found = alarms(check(source))
        first = head.count("\n") + 1
        kinds += [{each["kind"] for each in found if each["line"] == first + i} for i in range(len(batch))]
    return kinds


class AgainstGlibc(unittest.TestCase):
    def setUp(self):
        self.generator = random.Random(SEED)
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def instances(self, templates):
        return [template.format_map(Arguments(self.generator)) for _ in range(ROUNDS) for template in templates]

    def test_the_model_allows_each_outcome(self):
        calls = self.instances(OUTCOMES)
        show = """#define SHOW(x) ({ LOCALS; __auto_type v = (x); \\
                    _Generic(v, float: 1, double: 1, default: 0) ? printf("%a\\n", (double)v) \\
                                                                 : printf("%lldLL\\n", (long long)v); })
               """
        seen = run_natively(self.folder, PRELUDE + HELPERS + show + "int main(void) {\n"
                            + "".join(f"SHOW(({call}));\n" for call in calls) + "}\n")
        bodies = []
        for call, value in zip(calls, seen, strict=True):
            test = "v == v" if "nan" in value else f"v != (__typeof__(v)){value.replace('inf', 'INFINITY')}"
            test = test.replace("-9223372036854775808LL", "LLONG_MIN")
            bodies.append(f"LOCALS; __auto_type v = ({call}); assert({test})")
        kinds = alarmed(self.folder, PRELUDE + HELPERS, bodies)
        missed = [(call, value) for call, value, found in zip(calls, seen, kinds) if "assertion" not in found]
        self.assertEqual(missed, [])

    def test_each_overrun_has_an_alarm(self):
        calls = [(self.generator.choice([1, 2, 3, 4, 7, 8, 15, 16, 24]), call) for call in self.instances(BUFFERS)]
        head = PRELUDE + HELPERS + BUFFER_HELPERS
        seen = run_natively(self.folder, head + GUARDED + "int main(void) {\n"
                            + "".join(f"TRY({size}, ({call}))\n" for size, call in calls) + "}\n")
        faulting = [case for case, outcome in zip(calls, seen, strict=True) if outcome == "faults"]
        self.assertGreater(len(faulting), len(calls) // 4)
        setting = "void *b = room; int fd = 0; FILE *in = stdin"
        kinds = alarmed(self.folder, head, [f"char room[{size}] = {{0}}; {setting}; {call}" for size, call in faulting])
        self.assertEqual([case for case, found in zip(faulting, kinds) if "bounds" not in found], [])


if __name__ == "__main__":
    unittest.main()
