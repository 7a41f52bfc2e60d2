// Nicomachus: the sum of the first cubes is the square of the sum.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long n = input();
  if (!(n >= 0)) return 0;
  long long sum = 0, cubes = 0;
  for (long long k = 1; k <= n; k++) sum += k, cubes += k * k * k;
  assert(cubes == sum * sum);
  return 0;
}
