#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <syslog.h>
int input(void);
void trace(const char *format, ...) __attribute__((format(printf, 1, 2)));
static char line[8];
static void compose(const char *format, ...) {
  va_list list;
  va_start(list, format);
  vsprintf(line, format, list);  // FAILS bounds
}
static void free_then_log(char *owned, const char *format, ...) {
  va_list list;
  va_start(list, format);
  free(owned);
  vsyslog(LOG_INFO, format, list);  // FAILS lifetime
}
static void skip_one(const char *format, ...) {
  va_list list;
  va_start(list, format);
  va_arg(list, int);
  vprintf(format, list);  // FAILS
}
static void parse(const char *format, ...) {
  va_list list;
  va_start(list, format);
  vscanf(format, list);  // FAILS bounds
}
int main(int argc, char **argv) {
  char changed[] = "%d", *name = calloc(1, 4), small;
  int (*print)(const char *, ...) = printf;  // FAILS undefined
  if (!name) return 0;
  switch (input()) {
    case 0: compose("%s", "far too long"); break;
    case 1: free_then_log(name, "%s", name); break;
    case 2: skip_one("%d", 1); break;
    case 3: parse("%d", &small); break;
    case 4: printf(argv[0]); break;  // FAILS unsupported
    case 5: changed[1] = 's', printf(changed, 1); break;  // FAILS unsupported
    case 6: printf("%y"); break;  // FAILS undefined
    case 7: trace("%s", 1); break;  // FAILS bounds
    case 8: print("%s", 1); break;
    case 9: sprintf(line, "%s!", line); break;  // FAILS undefined
    case 10: errx(1, "%2$s %1$s", "one"); break;  // FAILS bounds
  }
}
