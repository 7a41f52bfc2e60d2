// A pointer that is stored and loaded again does not outlive its object.
#include <stdlib.h>

extern int choice(void);
extern int **outside_slot(void);

static int after_its_scope(int at) {
  int *kept[4];
  {
    int local = 1;
    kept[at] = &local;
  }
  return *kept[at];  // FAILS lifetime
}

static int after_free(void) {
  int **slot = outside_slot(), *block = calloc(1, sizeof *block);
  if (!block) return 0;
  int *other = block;
  *slot = other;
  free(block);
  other = *slot;
  return *other;  // FAILS lifetime
}

int main(void) { return choice() ? after_its_scope(choice() & 3) : after_free(); }
