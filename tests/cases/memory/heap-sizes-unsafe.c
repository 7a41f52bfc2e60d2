#include <stdlib.h>

extern int choice(void);

static int *make(int count) {
  int *block = malloc(count * sizeof *block);
  if (!block) exit(1);
  return block;
}

int main(void) {
  int count = choice();
  if (count < 1 || count > 100000) return 0;
  int *small = make(count), *large = make(2 * count);
  if (choice())
    for (int *p = small; p <= small + count; p++) *p = 0;  // FAILS bounds
  int *either = choice() ? small : large;
  either[count] = 0;  // FAILS bounds
}
