#include <assert.h>
#include <stdlib.h>
int input(void);
static int by_value(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;  // FAILS overflow
}
static void say_goodbye(void) {
  assert(0);  // FAILS assertion
}
int main(void) {
  int cells[2] = {input(), 0};
  qsort(cells, 2, sizeof cells[0], by_value);
  if (input()) assert(cells[1] == 0);  // FAILS assertion
  atexit(say_goodbye);
  exit(0);
}
