#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
int main(int argc, char **argv) {
  errno = 0;
  strtol("99999999999999999999", NULL, 10);
  assert(errno == 0);  // FAILS assertion
  getopt(argc, argv, "n");
  assert(optind == 1);  // FAILS assertion
}
