// The Russian peasants' product.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long a = input(), b = input();
  if (!(b >= 0)) return 0;
  long long x = a, y = b, z = 0;
  while (y != 0) {
    if (y % 2 == 1) z += x, y--;
    x *= 2, y /= 2;
  }
  assert(z == a * b);
  return 0;
}
