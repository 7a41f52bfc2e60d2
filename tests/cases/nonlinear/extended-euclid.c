// Bézout's coefficients by division.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long x = input(), y = input();
  if (!(x >= 1 && y >= 1)) return 0;
  long long a = x, b = y, p = 1, q = 0, r = 0, s = 1;
  while (b != 0) {
    long long k = a / b, c = a - k * b, t = p - q * k, u = r - s * k;
    a = b, b = c, p = q, q = t, r = s, s = u;
  }
  assert(a == p * x + r * y);
  return 0;
}
