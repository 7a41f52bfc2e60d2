#include <assert.h>
static int ready, closed;
__attribute__((constructor)) static void prepare(void) { ready = 1; }
__attribute__((destructor)) static void conclude(void) { assert(closed == 7); }
static void close_it(int *handle) { closed = *handle; }
static int original(void) { return 3; }
int other_name(void) __attribute__((alias("original")));
int main(void) {
  assert(ready == 1 && other_name() == 3);
  do {
    __attribute__((cleanup(close_it))) int handle = 7;
    assert(closed == 0);
    break;
  } while (0);
  assert(closed == 7);
}
