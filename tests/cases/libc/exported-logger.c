#include <stdarg.h>
#include <stdio.h>

void log_level(int level, ...) {
  va_list list;
  va_start(list, level);
  vprintf("%d\n", list);
  va_end(list);
}
