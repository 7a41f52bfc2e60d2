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
  assert(z == 3 && x >= 2 && y >= 1);
  either = &z;
  *either = 9;
  assert(z == 9);
}
