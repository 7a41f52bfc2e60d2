// A pointer that comes from an integer may lead to any bytes.
#include <stdint.h>

int main(void) {
  char byte = 7;
  return *(_Bool *)(uintptr_t)&byte;  // FAILS undefined
}
