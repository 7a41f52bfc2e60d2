// The broken twin of bubble-sort.c.
#include <stdlib.h>
int read_int(void);

int main(void) {
  int count = read_int();
  if (count < 1 || count > 10000) return 0;
  int *values = calloc(count, sizeof *values);
  if (!values) return 1;
  for (int i = 0; i < count; i++) values[i] = read_int();
  for (int pass = 0, swapped = 1; swapped && pass < count; pass++) {
    swapped = 0;
    for (int j = 0; j < count - pass; j++) {
      if (values[j] > values[j + 1]) {  // FAILS bounds
        int larger = values[j];
        values[j] = values[j + 1];
        values[j + 1] = larger;
        swapped = 1;
      }
    }
  }
  free(values);
  return 0;
}
