// An address kept as an integer still dangles once its object is freed.
#include <stdint.h>
#include <stdlib.h>
int input(void);
int main(void) {
  int *block = malloc(sizeof *block);
  if (!block) return 0;
  *block = 1;
  uintptr_t address = (uintptr_t)block;
  if (input()) free(block);
  int *again = (int *)address;
  return *again; // FAILS lifetime
}
