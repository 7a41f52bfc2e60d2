// A write that may or may not happen, and covers a part of a pointer or of a number.
#include <string.h>

int input(void);

static int target;
static int *cleared[2] = {&target, &target}, *poked[2] = {&target, &target}, *joined = &target;

static int divide(void) {
  unsigned short divisor = input();
  if (divisor == 0) return 0;
  ((unsigned char *)&divisor)[input() & 1] = 0;
  return 100 / divisor;  // FAILS division
}

int main(void) {
  divide();
  memset(cleared, 0, 8 + 4 * (input() & 1));
  if (input() && cleared[1]) return *cleared[1];  // FAILS
  ((char *)poked)[input() & 15] = 1;
  if (input()) return *poked[0];  // FAILS
  if (input()) {
    input();
  } else {
    ((char *)&joined)[5] = 1;
  }
  return *joined;  // FAILS
}
