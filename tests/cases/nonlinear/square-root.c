// The integer square root, by adding odd numbers.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long n = input();
  if (!(n >= 0)) return 0;
  long long a = 0, s = 1, t = 1;
  while (s <= n) a++, t += 2, s += t;
  assert(a * a <= n && n < (a + 1) * (a + 1));
  return 0;
}
