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
  for (int *p = small; p < small + count; p++) *p = 0;
  for (int i = 0; i < count; i++) large[count + i] = small[i];
  free(small);
  free(large);
}
