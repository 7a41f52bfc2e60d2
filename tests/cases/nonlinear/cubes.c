// Cohen's cubes by finite differences.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long n = input();
  if (!(n >= 0)) return 0;
  long long x = 0, y = 1, z = 6;
  for (long long k = 0; k < n; k++) x += y, y += z, z += 6;
  assert(x == n * n * n);
  return 0;
}
