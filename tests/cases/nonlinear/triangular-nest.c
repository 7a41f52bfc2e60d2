// Three nested loops count a tetrahedral number.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long n = input();
  if (!(n >= 0)) return 0;
  long long count = 0;
  for (long long i = 0; i < n; i++)
    for (long long j = 0; j < i; j++)
      for (long long k = 0; k < j; k++) count++;
  assert(6 * count == n * (n - 1) * (n - 2));
  return 0;
}
