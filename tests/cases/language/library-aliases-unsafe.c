// A caller may pass the address of an exported variable, or a pointer that it was given.
#include <assert.h>

int exported;
static int lent, listed, hidden;
int *const list[] = {&listed};

int *borrow(void) { return &lent; }

void set(int *target) {
  exported = lent = listed = hidden = 0;
  *target = 1;  // UNPROVED
  assert(hidden == 0);
  assert(exported == 0);  // FAILS assertion
  assert(listed == 0);    // FAILS assertion
  assert(lent == 0);      // FAILS assertion
}
