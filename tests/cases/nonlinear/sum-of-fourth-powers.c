// Faulhaber's formula of degree five.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long n = input();
  if (!(n >= 0)) return 0;
  long long sum = 0;
  for (long long k = 1; k <= n; k++) sum += k * k * k * k;
  assert(30 * sum == 6 * n * n * n * n * n + 15 * n * n * n * n + 10 * n * n * n - n);  // UNPROVED assertion
  return 0;
}
