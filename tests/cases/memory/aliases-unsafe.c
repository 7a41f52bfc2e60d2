#include <assert.h>

extern int choice(void);

static void swap(int *a, int *b) {
  int held = *a;
  *a = *b;
  *b = held;
}

int main(void) {
  int x = 1, y = 2, z = 3;
  swap(&x, &y);
  int *either = choice() ? &x : &y;
  int **twice = &either;
  **twice = 7;
  if (choice()) assert(x == 2);  // FAILS assertion
  if (choice()) assert(y == 7);  // FAILS assertion
  return z;
}
