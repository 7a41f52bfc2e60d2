#include <assert.h>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>
int input(void);

static long too_small[2];

int main(int argc, char **argv) {
  char *end, *small = malloc(1);
  if (!small) return 0;
  switch (input()) {
    case 0:
      if (argc < 3 || getopt(argc, argv, "f:") != 'f' || !optarg) break;
      assert(optarg != argv[2]);  // FAILS assertion
      break;
    case 1:
      if (setjmp(*(jmp_buf *)too_small)) return 1;  // FAILS bounds
      break;
    case 2:
      sigaction(SIGINT, 0, (struct sigaction *)small);  // FAILS bounds
      break;
    case 3:
      strtol("12", &end, 99);
      return end != 0;  // FAILS uninitialized
  }
}
