// A symmetric matrix of which only the lower triangle is stored.
#include <stdlib.h>
int read_int(void);

static int position(int i, int j) { return i >= j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i; }

int main(void) {
  int n = read_int();
  if (n < 1 || n > 2000) return 0;
  double *packed = calloc(n * (n + 1) / 2, sizeof *packed);
  if (!packed) return 1;
  double sum = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) sum += packed[position(i, j)];
  free(packed);
  return sum > 0;
}
