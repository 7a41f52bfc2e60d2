#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
int main(int argc, char **argv) {
  errno = 0;
  while (getopt(argc, argv, "n:") != -1)
    if (optarg && atoi(optarg) < 0) return errno;
  return optind < argc && argv[optind][0];
}
