// Each link of a free list is a slot or the end mark.
#include <stdlib.h>
extern int input(void);

int main(void) {
  int n = input(), head = 0;
  if (n < 1 || n > 100000) return 0;
  int *next = malloc((size_t)n * sizeof *next);
  if (!next) return 0;
  for (int i = 0; i < n; i++) next[i] = i + 1 < n ? i + 1 : -1;
  while (input() % 8) {
    int slot = input();
    if (slot >= 0 && slot < n) next[slot] = head, head = slot;
    else if (head != -1) head = next[head];  // HOLDS
  }
  free(next);
  return 0;
}
