// The low bits of an address follow from the alignment of its object.
#include <assert.h>
#include <stdint.h>

int main(void) {
  static uint64_t words[4];
  static char bytes[3];
  uintptr_t address = (uintptr_t)words + 3, loose = (uintptr_t)bytes;
  assert(address % 8 == 3);
  assert(-address % 8 == 5);
  assert(loose % 2 == 0); // UNPROVED assertion
  return 0;
}
