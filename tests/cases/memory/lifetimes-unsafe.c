#include <stdlib.h>

extern int choice(void);

struct owner {
  int *block;
};

static void release(struct owner *owner) { free(owner->block); }

int main(void) {
  struct owner owner = {malloc(sizeof(int))};
  int *alias = owner.block, *other = malloc(sizeof(int));
  if (!alias || !other) return 0;
  release(&owner);
  if (choice()) *alias = 1;          // FAILS lifetime
  if (choice()) free(owner.block);  // FAILS lifetime
  if (choice()) free(other + 1);    // FAILS lifetime
  for (int round = 0; round < 2; round++) {
    int local = 0;
    if (round > 0) *other = 1;  // FAILS lifetime
    other = &local;
  }
}
