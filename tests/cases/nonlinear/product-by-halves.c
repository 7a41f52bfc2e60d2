// A product that halves either factor when it can.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long x = input(), y = input();
  if (!(x >= 0 && y >= 0)) return 0;
  long long a = x, b = y, p = 1, q = 0;
  while (a != 0 && b != 0) {
    if (a % 2 == 0 && b % 2 == 0) a /= 2, b /= 2, p *= 4;
    else if (a % 2 == 1) a--, q += b * p;
    else b--, q += a * p;
  }
  assert(q == x * y);
  return 0;
}
