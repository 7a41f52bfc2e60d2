// Integers, floats and structs are passed apart, so `va_arg` must ask for the right one.
#include <stdarg.h>

struct box {
  long value;
};
struct real_box {
  double value;
};
int input(void);

static va_list kept;
static void keep(int first, ...) { va_start(kept, first); }

static void take(int which, ...) {
  va_list list;
  va_start(list, which);
  if (which == 0) va_arg(list, long);    // FAILS uninitialized
  if (which == 1) va_arg(list, double);  // FAILS uninitialized
  if (which == 2) va_arg(list, long *);  // FAILS uninitialized
  if (which == 3) va_arg(list, float);   // FAILS undefined
  if (which == 4) va_arg(list, char);    // FAILS undefined
  if (which == 6) va_arg(list, double);  // FAILS uninitialized
  if (which == 7) va_arg(list, long);    // FAILS uninitialized
  if (which == 8) va_arg(list, struct real_box);  // FAILS undefined
  va_end(list);
  if (which == 5) va_arg(list, int);  // FAILS undefined
}

int main(void) {
  if (input()) take(0, 2.0);
  if (input()) take(1, 2L);
  if (input()) take(2, (struct box){5});
  if (input()) take(3, 1.0f);
  if (input()) take(4, 'a');
  if (input()) take(5, 1);
  if (input()) take(6, 2.0L);
  if (input()) take(7, (__int128)2);
  if (input()) take(8, (struct box){5});
  keep(1, 2);
  return va_arg(kept, int);  // FAILS lifetime
}
