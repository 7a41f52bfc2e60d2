// A call may reach any definition that a compiler, a linker or the processor may choose.
// WITH: definitions-unsafe.second.c
// FLAGS: --target=x86_64-linux-gnu
#include <assert.h>
int input(void);

__attribute__((target("default"))) static int lanes(void) { return 1; }
__attribute__((target("avx2"))) static int lanes(void) { return 8; }
__attribute__((weak)) int priority(void) { return 1; }
extern inline __attribute__((gnu_inline)) int step(void) { return 1; }
static int by_other_name(void) __attribute__((weakref("elsewhere")));
__attribute__((overloadable)) int scale(int x) { return 1; }
__attribute__((overloadable)) int scale(double x) { return 2; }
extern const int limit;
void raise_limit(void);
int narrow(long wide);
int counter(void);
int read(int device, void *buffer, unsigned long size);

int main(void) {
  int before = limit, word = 0;
  switch (input()) {
    case 0: assert(lanes() == 1); break;  // FAILS assertion
    case 1: assert(priority() == 1); break;  // FAILS assertion
    case 2: assert(step() == 1); break;  // FAILS assertion
    case 3: assert(step() == 2); break;  // FAILS assertion
    case 4: assert(by_other_name() == 2); break;
    case 5: assert(scale(1) == 1 && scale(1.0) == 2); break;
    case 6: raise_limit(); assert(limit == 2); break;  // FAILS assertion
    case 7: return narrow(1);  // FAILS undefined
    case 8: return counter();  // FAILS undefined
    case 9: assert(read(0, &word, 1) <= 1); break;  // FAILS assertion
  }
  return before;
}
