// A recursive search that starts one past the end of its buffer.
#include <stdlib.h>
int input(void);

static int search(const int *values, int low, int high, int key) {
  if (low >= high) return -1;
  int middle = low + (high - low) / 2;
  if (values[middle] == key) return middle;  // FAILS bounds
  return values[middle] < key ? search(values, middle + 1, high, key) : search(values, low, middle, key);
}

int main(void) {
  int count = input();
  if (count < 1 || count > 100000) return 0;
  int *values = calloc(count, sizeof *values);
  if (!values) return 0;
  int at = search(values, 0, count + 1, input());
  if (at >= 0) values[at] = 1;
  free(values);
  return 0;
}
