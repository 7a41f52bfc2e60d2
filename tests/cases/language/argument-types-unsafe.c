// Integers, floats and structs are passed apart, so `va_arg` must ask for the right one.
#include <stdarg.h>

struct box {
  long value;
};
int input(void);

static void take(int which, ...) {
  va_list list;
  va_start(list, which);
  if (which == 0) va_arg(list, long);    // FAILS uninitialized
  if (which == 1) va_arg(list, double);  // FAILS uninitialized
  if (which == 2) va_arg(list, long *);  // FAILS uninitialized
  if (which == 3) va_arg(list, float);   // FAILS undefined
  if (which == 4) va_arg(list, char);    // FAILS undefined
  va_end(list);
  if (which == 5) va_arg(list, int);  // FAILS null
}

int main(void) {
  if (input()) take(0, 2.0);
  if (input()) take(1, 2L);
  if (input()) take(2, (struct box){5});
  if (input()) take(3, 1.0f);
  if (input()) take(4, 'a');
  if (input()) take(5, 1);
}
