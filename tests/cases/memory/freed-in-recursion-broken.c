// A recursive call frees a block to which its caller keeps a pointer in memory.
#include <stdlib.h>

extern int choice(void);

static void drop(int *block, int depth) {
  if (depth > 0) drop(block, depth - 1);
  else free(block);
}

static int kept_by_the_first_caller(void) {
  struct {
    int *block;
    int count;
  } owners[1];
  owners[0].block = malloc(sizeof(int));
  if (!owners[0].block) return 0;
  *owners[0].block = 1;
  drop(owners[0].block, choice() & 3);
  return *owners[0].block;  // FAILS lifetime
}

static int kept_by_each_activation(int *block, int depth) {
  int *kept[2] = {block, block};
  if (depth <= 0) {
    free(block);
    return 0;
  }
  kept_by_each_activation(block, depth - 1);
  return *kept[depth & 1];  // FAILS lifetime
}

int main(void) {
  if (choice()) return kept_by_the_first_caller();
  int *block = calloc(1, sizeof *block);
  return block ? kept_by_each_activation(block, 1) : 0;
}
