#include <stdarg.h>
#include <stdio.h>

void log_level(int level, ...) {
  va_list list;
  va_start(list, level);
  vprintf("%d\n", list);  // FAILS undefined: the caller may pass anything
  va_end(list);
}
