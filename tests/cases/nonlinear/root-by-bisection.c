// The integer square root, by halving a range.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long n = input();
  if (!(n >= 0)) return 0;
  long long low = 0, high = n + 1;
  while (high - low > 1) {
    long long middle = (low + high) / 2;
    if (middle * middle <= n) low = middle;
    else high = middle;
  }
  assert(low * low <= n && n < (low + 1) * (low + 1));
  return 0;
}
