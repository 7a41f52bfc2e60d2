#include <assert.h>
#include <stdarg.h>
static long second(int count, ...) {
  va_list list, copy;
  va_start(list, count);
  va_arg(list, int);
  va_copy(copy, list);
  long found = va_arg(copy, long);
  va_end(copy);
  va_end(list);
  return found;
}
int main(void) { assert(second(2, 1, 42L) == 42); }
