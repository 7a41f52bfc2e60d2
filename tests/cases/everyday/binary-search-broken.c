// The broken twin of binary-search.c.
#include <assert.h>
int read_int(void);

static int search(const int *values, int count, int key) {
  int low = 0, high = count;
  while (low <= high) {
    int middle = low + (high - low) / 2;
    int value = values[middle];  // FAILS bounds
    if (value == key) return middle;
    if (value < key)
      low = middle + 1;
    else
      high = middle - 1;
  }
  return -1;
}

int main(void) {
  int values[100];
  for (int i = 0; i < 100; i++) values[i] = read_int();
  int found = search(values, 100, read_int());
  assert(found >= -1 && found < 100);
  return 0;
}
