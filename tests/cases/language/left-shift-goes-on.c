#include <assert.h>
int main(void) {
  int minus_one = -1;
  int shifted = minus_one << 4;  // FAILS overflow
  assert(shifted == -16);
  assert(shifted == 0);  // FAILS assertion
}
