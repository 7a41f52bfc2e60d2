// A pointer that comes from `va_arg` may lead to any bytes.
#include <stdarg.h>

static int is_on(int count, ...) {
  va_list list;
  va_start(list, count);
  return *va_arg(list, _Bool *);  // FAILS undefined
}

int main(void) {
  char byte = 7;
  return is_on(1, &byte);
}
