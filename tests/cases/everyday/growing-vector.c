// A vector that doubles its capacity.
#include <stdlib.h>
int read_int(void);

int main(void) {
  size_t capacity = 4, size = 0;
  int *items = malloc(capacity * sizeof *items);
  if (!items) return 1;
  while (size < 100000 && read_int()) {
    if (size == capacity) {
      capacity *= 2;
      int *larger = realloc(items, capacity * sizeof *items);
      if (!larger) break;
      items = larger;
    }
    items[size++] = read_int();
  }
  free(items);
  return 0;
}
