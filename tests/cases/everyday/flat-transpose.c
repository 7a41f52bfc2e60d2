// Transposes a matrix that is stored row by row in one block.
#include <stdlib.h>
int read_int(void);

int main(void) {
  int rows = read_int(), columns = read_int();
  if (rows < 1 || rows > 1000 || columns < 1 || columns > 1000) return 0;
  double *a = calloc(rows * columns, sizeof *a), *b = calloc(rows * columns, sizeof *b);
  if (a && b) {
    for (int i = 0; i < rows; i++)
      for (int j = 0; j < columns; j++) b[j * rows + i] = a[i * columns + j];
  }
  free(a);
  free(b);
  return 0;
}
