"""Random firmware with handlers, with probes for against_execution.py.

A line that ends in `@` accesses shared memory at most once, and a handler may run after it. The harness tries every
placing of up to three runs of handlers, nested ones included.
"""

import random

FLAGS = ["--target=thumbv7m-none-eabi", "-ffreestanding"]
PRELUDE = """\
#include <assert.h>
#ifndef OFF
#define input() (*(volatile unsigned *)0x40000000)
#define OFF() __asm__ volatile("cpsid i" ::: "memory")
#define ON() __asm__ volatile("cpsie i" ::: "memory")
#endif
volatile unsigned head, tail = 2, ring[4];
unsigned plain = 1, other = 6;
struct { unsigned char state; unsigned count; } port;
unsigned *volatile chosen = &plain;
"""
SHARED = ["head", "tail", "plain", "other", "port.state", "port.count", "ring[u & 3]", "ring[1]", "*p"]

HARNESS = """\
#include <sys/wait.h>
#include <unistd.h>
static int runs, is_running[2];
void point(void) {
  for (int which = 0; which < 2 && runs < 3 && !is_masked; which++) {
    if (is_running[which]) continue;
    fflush(stdout);
    if (fork() != 0) { wait(0); continue; }
    runs++, is_running[which] = 1;
    which ? TIM2_IRQHandler() : SysTick_Handler();
    is_running[which] = 0;
    return point();
  }
}
int main(void) { point(); program_main(); exit(0); }
"""
NATIVE = "static int is_masked; void point(void);\n#define OFF() (is_masked = 1)\n#define ON() (is_masked = 0)\n"


def statements(choose: random.Random, count: int, may_mask: bool) -> list[str]:
    lines: list[str] = []
    for _ in range(count):
        place, k, roll = choose.choice(SHARED), choose.randrange(1, 6), choose.random()
        value = choose.choice([str(k), f"t + {k}", f"(t + 1) % {k + 1}", "t ^ u", "u", f"t == {k} ? 0 : t + 1"])
        if roll < 0.15 and may_mask:
            lines += ["OFF();", *statements(choose, 3, False), "ON(); @"]
        elif roll < 0.35 and count > 1:
            lines += [f"if ({place} {choose.choice(['<', '==', '!='])} {k}) {{ @", f"?{place}",
                      *statements(choose, 1, False), "}"]
        else:
            lines.append(choose.choice([f"t = {place}; @", f"u = {place}; @", f"{place} = {value}; @",
                                        f"{place} = {value}; @",
                                        f"chosen = &{choose.choice(['plain', 'other', 'port.count'])}; @",
                                        "p = chosen; @",
                                        f"?{place}", "?t"]))
    return lines


def program(seed: int) -> list[str]:
    choose = random.Random(seed)
    lines = PRELUDE.splitlines()
    for name in ("SysTick_Handler", "TIM2_IRQHandler"):
        lines += [f"void {name}(void) {{", "unsigned t = 0, u = 1, *p = &other;", *statements(choose, 3, True), "}"]
    lines += ["int main(void) {", "unsigned t = 0, u = 1, *p = &other;", "for (int i = 0; i < 2; i++) {"]
    return [*lines, *statements(choose, 3, True), "}", *(f"?{place}" for place in SHARED), "return 0;", "}"]
