#include <assert.h>
#include <stdlib.h>
static int by_value(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
static int cells[3] = {3, 1, 2}, finished;
static void say_goodbye(void) { assert(finished); }
int main(void) {
  qsort(cells, 3, sizeof cells[0], by_value);
  assert(cells[0] >= 1);
  atexit(say_goodbye);
  void (*release)(void *) = free;
  release(malloc(1));
  finished = 1;
}
