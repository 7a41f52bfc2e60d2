// Cohen's division, which doubles the divisor.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long x = input(), y = input();
  if (!(x >= 0 && y >= 1)) return 0;
  long long q = 0, r = x;
  while (r >= y) {
    long long a = 1, b = y;
    while (r >= 2 * b) a *= 2, b *= 2;
    r -= b, q += a;
  }
  assert(x == q * y + r && 0 <= r && r < y);
  return 0;
}
