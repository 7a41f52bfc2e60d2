#include <errno.h>
#include <setjmp.h>
#include <stdlib.h>
#include <unistd.h>
static jmp_buf home;
int main(int argc, char **argv) {
  int status = setjmp(home);
  if (status != 0) return 100 / status;
  errno = 0;
  while (getopt(argc, argv, "n:") != -1)
    if (optarg && atoi(optarg) < 0) longjmp(home, 1);
  return optind < argc && argv[optind][0];
}
