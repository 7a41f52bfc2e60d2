#include <assert.h>
#include <string.h>
int input(void);
int main(int argc, char **argv) {
  char name[16];
  if (input()) return argv[1][0];  // FAILS null
  if (input()) return argv[2] != 0;  // FAILS bounds
  if (argc > 2) assert(strlen(argv[1]) == strlen(argv[2]));  // FAILS assertion
  strcpy(name, argv[0]);  // FAILS bounds
}
