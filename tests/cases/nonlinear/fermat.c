// Fermat's factoring keeps a difference of squares.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long n = input(), root = input();
  if (!(n >= 1 && root >= 1)) return 0;
  long long u = 2 * root + 1, v = 1, r = root * root - n;
  while (r != 0 && u < 100) {
    if (r > 0) r -= v, v += 2;
    else r += u, u += 2;
  }
  assert(4 * (n + r) == u * u - v * v - 2 * u + 2 * v);
  return 0;
}
