// The operand of sizeof has a variable type here, yet nothing reads the pointer.
#include <stdlib.h>
int input(void);

int main(void) {
  int n = input();
  if (n < 1 || n > 100) return 0;
  double(*matrix)[n] = malloc(n * sizeof *matrix);
  free(matrix);
}
