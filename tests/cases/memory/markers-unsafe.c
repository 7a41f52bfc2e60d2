// Pointers that are made from constants, and only compared.
#include <assert.h>

#define POISON ((void *)0xdead000000000100)

extern void *next_entry(void);

int main(void) {
  void *entry = next_entry();
  if (entry) assert(entry == POISON);  // FAILS assertion

  char *error = (char *)-4095, *device = (char *)0x10000;
  assert(device < error);
  char *count = (char *)1;
  count--;
  assert(count);  // FAILS assertion
}
