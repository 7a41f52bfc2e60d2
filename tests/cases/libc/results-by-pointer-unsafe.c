#include <assert.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
int input(void);

static void log_twice(const char *format, ...) {
  va_list list, copy;
  va_start(list, format);
  va_copy(copy, list);
  vprintf(format, list);
  vprintf(format, copy);
  vprintf(format, list);  // FAILS lifetime
}

int main(int argc, char **argv) {
  char *end, *small = malloc(1);
  if (!small) return 0;
  switch (input()) {
    case 0:
      if (argc < 3 || getopt(argc, argv, "f:") != 'f' || !optarg) break;
      assert(optarg != argv[2]);  // FAILS assertion
      break;
    case 2:
      sigaction(SIGINT, 0, (struct sigaction *)small);  // FAILS bounds
      break;
    case 3:
      strtol("12", &end, 99);
      return end != 0;  // FAILS uninitialized
    case 4:
      log_twice("%d", 1);
      break;
    case 5: {
      FILE *log = fopen("old.log", "r");
      if (log && !freopen("new.log", "r", log)) return fgetc(log);  // FAILS lifetime
    }
  }
}
