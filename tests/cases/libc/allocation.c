#include <assert.h>
#include <stdlib.h>
int input(void);
int main(void) {
  int n = input();
  if (n < 1 || n > 1000) return 0;
  int *cells = calloc(n, sizeof *cells);
  if (!cells) return 1;
  assert(cells[n - 1] == 0);
  int *more = realloc(cells, (n + 1) * sizeof *cells);
  if (!more) {
    free(cells);
    return 1;
  }
  more[n] = 1;
  free(more);
  void *aligned;
  if (posix_memalign(&aligned, 64, 10) != 0) return 1;
  ((char *)aligned)[9] = 0;
  free(aligned);
  free(NULL);
}
