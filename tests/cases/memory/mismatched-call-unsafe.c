// An argument is converted to the type of the parameter that really receives it.
#include <assert.h>

static void take(unsigned count) {
  assert(count < 5);  // FAILS assertion
}

int main(void) { ((void (*)(int))take)(-1); }
