#include <assert.h>
#include <stdlib.h>
int input(void);
void optional(void) __attribute__((weak));
static int ready, closed;
__attribute__((constructor)) static void prepare(void) { ready = 1; }
__attribute__((destructor)) static void conclude(void) {
  assert(0);  // FAILS assertion
}
static void close_it(int *handle) { closed = 1; }
int main(void) {
  if (input()) assert(ready == 0);  // FAILS assertion
  if (input()) assert(optional != 0);  // FAILS assertion
  {
    __attribute__((cleanup(close_it))) int handle = 0;
    goto out;
  }
out:
  if (input()) assert(closed == 0);  // FAILS assertion
  exit(0);
}
