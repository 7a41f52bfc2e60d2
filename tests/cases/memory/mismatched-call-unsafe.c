// An argument is converted to the type of the parameter that really receives it.
#include <assert.h>

extern int choice(void);

static void take_constant(unsigned count) {
  assert(count < 5);  // FAILS assertion
}

static void take_difference(unsigned count) {
  assert(count < 5);  // FAILS assertion
}

int main(void) {
  int small = choice() & 3;
  if (choice()) ((void (*)(int))take_constant)(-1);  // FAILS undefined
  ((void (*)(int))take_difference)(small - 7);  // FAILS undefined
}
