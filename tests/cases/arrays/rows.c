// A matrix of symbolic size is filled by rows, and one of fixed width by columns.
#include <assert.h>
#include <stdlib.h>
extern int input(void);

int main(void) {
  int rows = input(), columns = input();
  if (rows < 1 || rows > 1000 || columns < 1 || columns > 1000) return 0;
  int *m = malloc((size_t)(rows * columns) * sizeof *m);
  if (!m) return 0;
  for (int i = 0; i < rows; i++)
    for (int j = 0; j < columns; j++) m[i * columns + j] = rows;
  for (int i = 0; i < rows; i++)
    for (int j = 0; j < columns; j++) assert(m[i * columns + j] == rows);  // HOLDS

  int pairs[rows][2];
  for (int i = 0; i < rows; i++) pairs[i][0] = i;
  for (int i = 0; i < rows; i++) pairs[i][1] = 2 * i;
  for (int i = 0; i < rows; i++) assert(pairs[i][1] == 2 * pairs[i][0]);  // HOLDS
  free(m);
  return 0;
}
