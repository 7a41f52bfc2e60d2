// The first position whose key is not less than the one sought, in a table that is partly filled.
#include <stddef.h>
size_t read_size(void);
int read_int(void);

static int keys[64];

static size_t lower_bound(size_t count, int key) {
  size_t first = 0, last = count;
  while (first < last) {
    size_t middle = (first + last) / 2;
    if (keys[middle] < key)
      first = middle + 1;
    else
      last = middle;
  }
  return first;
}

int main(void) {
  size_t count = read_size();
  if (count > 64) return 0;
  for (size_t i = 0; i < count; i++) keys[i] = read_int();
  int key = read_int();
  size_t at = lower_bound(count, key);
  return at < count && keys[at] == key;
}
