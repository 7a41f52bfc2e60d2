// Bytes that were never set stay so when they reach a static object through an unknown pointer.
#include <stdint.h>
#include <string.h>

int saved;

int main(void) {
  int unset;
  uintptr_t address = (uintptr_t)&unset;
  memcpy(&saved, (void *)address, sizeof saved);
  return saved;  // FAILS uninitialized
}
