// The sum of the first squares.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long n = input();
  if (!(n >= 0)) return 0;
  long long sum = 0;
  for (long long k = 1; k <= n; k++) sum += k * k;
  assert(6 * sum == n * (n + 1) * (2 * n + 1));
  return 0;
}
