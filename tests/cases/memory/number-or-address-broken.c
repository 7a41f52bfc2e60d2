#include <assert.h>
#include <stdint.h>
int input(void);
int object;
int main(void) {
  uintptr_t word = 5;
  if (input()) word = (uintptr_t)&object;
  assert((word & 3) == 0); // FAILS assertion
}
