#include <assert.h>
int input(void);
int grid[3][4];
int main(void) {
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 4; j++) grid[i][j] = 0;
  int *end = &grid[2][4];
  int n = input();
  if (n < 1 || n > 100) return end == 0;
  typedef char Row[n];
  Row rows[2];
  int length = n;
  n = 0;
  assert(sizeof(Row) == length);
  for (int i = 0; i < length; i++) rows[1][i] = 0;
  return 2 [grid[0]];
}
