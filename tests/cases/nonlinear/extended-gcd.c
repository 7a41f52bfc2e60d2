// Bézout's coefficients by subtraction, with the determinant of the two pairs.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long x = input(), y = input();
  if (!(x >= 1 && y >= 1)) return 0;
  long long a = x, b = y, p = 1, q = 0, r = 0, s = 1;
  while (a != b) {
    if (a > b) a -= b, p -= q, r -= s;
    else b -= a, q -= p, s -= r;
  }
  assert(p * s - r * q == 1);
  assert(a == p * x + r * y);
  return 0;
}
