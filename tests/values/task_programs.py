"""Random programs of three tasks with mutexes and critical sections, with probes for against_execution.py.

A line that ends in `@` accesses shared memory at most once, and another task may run after it. The harness tries every
schedule with up to three preemptions. It also reports a line that stands at an access while another task stands at one
that conflicts, which must get a `race` alarm.
"""

import random

FLAGS = ["--target=thumbv7m-none-eabi", "-ffreestanding"]
OPTIONS = ["--checks", "assertion,race"]
PRELUDE = """\
#include <assert.h>
#ifndef OFF
#define input() (*(volatile unsigned *)0x40000000)
#define OFF() __asm__ volatile("cpsid i" ::: "memory")
#define ON() __asm__ volatile("cpsie i" ::: "memory")
#define AT(place, is_write)
#endif
struct k_mutex { int owner; };
int k_mutex_lock(struct k_mutex *, int), k_mutex_unlock(struct k_mutex *);
int xTaskCreate(void (*)(void *), const char *, int, void *, int, void *);
enum { K_FOREVER = -1 };
struct k_mutex first;
unsigned plain = 1;
struct { unsigned count; struct k_mutex lock; } port;
"""
SHARED = ["plain", "plain", "port.count"]
MUTEXES = {"plain": "&first", "port.count": "&port.lock"}
LOCALS = "unsigned t = 0; struct k_mutex *m = &first;"

NATIVE = """\
static int is_masked;
void point(void), seen(int, long), at(int, void *, int);
#undef SEEN
#define SEEN(line, value) seen(line, value)
#define OFF() (is_masked = 1)
#define ON() (is_masked = 0)
#define AT(place, is_write) at(__LINE__ - FIRST_LINE, &(place), is_write);
enum { FIRST_LINE = __LINE__ };
"""
HARNESS = """\
#include <string.h>
#include <ucontext.h>
static struct task {
  ucontext_t context;
  char stack[1 << 16];
  int is_alive, line, is_write;
  void *place;
  struct k_mutex *awaited;
} tasks[3];
static ucontext_t scheduler;
static int count, current, choices[999], options[999];
void seen(int line, long value) {
  static char known[999][64];
  if (value < 0 || value >= 64 || !known[line][value]) printf("%d %ld\\n", line, value);
  if (value >= 0 && value < 64) known[line][value] = 1;
}
void point(void) { if (!is_masked) swapcontext(&tasks[current].context, &scheduler); }
void at(int line, void *place, int is_write) {
  struct task *own = &tasks[current];
  for (struct task *rival = tasks; rival < tasks + count; rival++)
    if (rival->place == place && (is_write || rival->is_write)) seen(line, 0), seen(rival->line, 0);
  own->line = line, own->place = place, own->is_write = is_write;
  point();
  own->place = 0;
}
int k_mutex_lock(struct k_mutex *mutex, int timeout) {
  for (tasks[current].awaited = timeout ? mutex : 0; timeout && mutex->owner;) point();
  tasks[current].awaited = 0;
  if (mutex->owner) return 1;
  mutex->owner = current + 1;
  return 0;
}
int k_mutex_unlock(struct k_mutex *mutex) { return mutex->owner == current + 1 ? mutex->owner = 0 : 1; }
static void run(void (*code)(void *)) { code(0), tasks[current].is_alive = 0; }
int xTaskCreate(void (*code)(void *), const char *name, int words, void *argument, int priority, void *handle) {
  struct task *task = &tasks[count++];
  getcontext(&task->context);
  task->context.uc_stack = (stack_t){.ss_sp = task->stack, .ss_size = sizeof task->stack};
  task->context.uc_link = &scheduler;
  task->is_alive = 1, task->awaited = 0, task->place = 0;
  makecontext(&task->context, (void (*)(void))run, 1, code);
  return 1;
}
static int is_ready(int id) { return tasks[id].is_alive && !(tasks[id].awaited && tasks[id].awaited->owner); }
int main(void) {
  for (int depth = 1; depth > 0;) {
    plain = 1, first.owner = count = current = depth = 0;
    memset(&port, 0, sizeof port);
    xTaskCreate((void (*)(void *))program_main, 0, 0, 0, 0, 0);
    for (int preemptions = 0;; depth++) {
      int ready[3], n = 0, goes_on = is_ready(current);
      for (int step = 0; step < count; step++)
        if (is_ready((current + step) % count)) ready[n++] = (current + step) % count;
      if (n == 0) break;
      options[depth] = goes_on && preemptions == 3 ? 1 : n;
      preemptions += goes_on && choices[depth] > 0;
      current = ready[choices[depth]];
      swapcontext(&scheduler, &tasks[current].context);
    }
    while (depth > 0 && ++choices[depth - 1] == options[depth - 1]) choices[--depth] = 0;
  }
}
"""


def accesses(choose: random.Random, place: str) -> list[str]:
    """The constants seldom repeat, so a store that the analysis loses is missed."""
    lines = [f"?{place}", "@"]
    for _ in range(choose.randrange(1, 3)):
        k = choose.randrange(2, 60)
        value = choose.choice([str(k), str(k), str(k), f"(t + 1) % {k}"])
        store = f"AT({place}, 1) {place} = {value};"
        lines += choose.choice([[store], [store], [store, f"?{place}"], [f"AT({place}, 0) t = {place};", "?t"],
                                [f"AT({place}, 0) if ({place} < {k}) {{ @", f"?{place}", store, "}"]])
    return lines


def section(choose: random.Random) -> list[str]:
    """Most accesses have the mutex of their place."""
    place = choose.choice(SHARED)
    mutex = MUTEXES[place] if choose.random() < 0.85 else choose.choice([*MUTEXES.values(), "m"])
    second = "&port.lock" if mutex == "&first" else "&first"
    take, give = f"k_mutex_lock({mutex}, K_FOREVER);", f"k_mutex_unlock({mutex}); @"
    inner = accesses(choose, place)
    return choose.choice([
        *4 * [[take, *inner, give]],
        [f"if (k_mutex_lock({mutex}, 0) == 0) {{", *inner, give, "}"],
        [f"if (t < 7) {take}", *inner, give, "if (t > 7) m = &port.lock;"],
        [take, *inner, f"k_mutex_lock({second}, K_FOREVER);", give, f"?{place}", f"k_mutex_unlock({second}); @"],
        [f"k_mutex_lock({second}, K_FOREVER);", take, *inner, give, f"k_mutex_unlock({second}); @"],
        ["OFF();", *inner, "ON(); @"],
        inner,
    ])


def program(seed: int) -> list[str]:
    choose = random.Random(seed)
    lines = PRELUDE.splitlines()
    for name, count in (("worker", 2), ("helper", 1)):
        body = [line for _ in range(count) for line in section(choose)]
        lines += [f"void {name}(void *unused) {{", LOCALS, *body, "}"]
    lines += ["int main(void) {", LOCALS, 'xTaskCreate(worker, "", 128, 0, 1, 0); @', *section(choose)]
    return [*lines, 'xTaskCreate(helper, "", 128, 0, 1, 0); @', *section(choose), "return 0;", "}"]
