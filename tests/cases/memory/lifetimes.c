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
  *other = 1;
  free(other);
  while (choice()) {
    int local = 0;
    alias = &local;
    *alias = 1;
    char *scratch = malloc(8);
    if (scratch) scratch[7] = 0;
    free(scratch);
  }
}
