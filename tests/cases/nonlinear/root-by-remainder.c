// The square root with its remainder, by subtracting odd numbers.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long n = input();
  if (!(n >= 0)) return 0;
  long long root = 0, rest = n;
  while (rest > 2 * root) rest -= 2 * root + 1, root++;
  assert(root * root + rest == n);
  return 0;
}
