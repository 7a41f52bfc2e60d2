// The integer cube root, by differences.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long n = input();
  if (!(n >= 0)) return 0;
  long long a = 0, cube = 1, step = 7;
  while (cube <= n) a++, cube += step, step += 6 * (a + 1);
  assert(a * a * a <= n && n < (a + 1) * (a + 1) * (a + 1));
  return 0;
}
