// An unknown pointer need not equal a marker, however large the marker's address.
#include <assert.h>

#define POISON ((void *)0xdead000000000100)

extern void *next_entry(void);

int main(void) {
  void *entry = next_entry();
  if (entry) assert(entry == POISON);  // FAILS assertion
}
