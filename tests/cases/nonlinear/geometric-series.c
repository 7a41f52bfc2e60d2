// The sum of a geometric series.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long z = input(), n = input();
  if (!(n >= 1)) return 0;
  long long x = 1, y = z;
  for (long long k = 1; k < n; k++) x = x * z + 1, y *= z;
  assert(x * (z - 1) == y - 1);
  return 0;
}
