// Manna's division, one unit at a time.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long x = input(), y = input();
  if (!(x >= 0 && y >= 1)) return 0;
  long long q = 0, r = 0;
  for (long long left = x; left != 0; left--) {
    if (r + 1 == y) q++, r = 0;
    else r++;
  }
  assert(q * y + r == x && r < y);
  return 0;
}
