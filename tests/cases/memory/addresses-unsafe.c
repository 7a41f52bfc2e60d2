#include <assert.h>

extern int choice(void);

int main(void) {
  int exposed = 1, private = 1, *to_private = &private;
  unsigned long address = (unsigned long)&exposed;
  *(volatile unsigned *)0x40001000 = 1;
  *(int *)address = 2;
  assert(*to_private == 1);
  assert(exposed == 1);  // FAILS assertion
}
