// A lower stratum speaks of 'v', whose first assignment the slice for the innermost loop has dropped.
// OPTIONS: --focus all --checks assertion
#include <assert.h>
int input(void);

int main(void) {
  int n = input(), g = 4, count = 8, v = 0;
  if (n < 0 || n > 5) return 0;
  do {
    v += 2;
    do {
      g += 1;
      v = g;
      for (int i = v; i <= n; i = 2 * i + 1) count -= 1;
      v -= v;
    } while (g < 9);
    assert(count == 8);  // FAILS assertion
    count += g;
  } while (v < n && 8 <= g);
}
