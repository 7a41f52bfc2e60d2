// The further arguments of a call end with it, and the next iteration has its own.
#include <stdarg.h>
#include <string.h>

static size_t measure(int count, ...) {
  va_list list;
  va_start(list, count);
  size_t total = 0;
  for (int i = 0; i < count; i++) total += va_arg(list, int) ? strlen(va_arg(list, char *)) : 1;
  va_end(list);
  return total;
}

int main(void) {
  size_t total = 0;
  for (int i = 0; i < 6; i++) total += measure(3, 0, 1, "one", 1, "two");
  return total != 42;
}
