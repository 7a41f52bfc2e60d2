// Dijkstra's algorithm keeps a sum of two products.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long a = input(), b = input();
  if (!(a >= 1 && b >= 1)) return 0;
  long long x = a, y = b, u = b, v = 0;
  while (x != y) {
    if (x > y) x -= y, v += u;
    else y -= x, u += v;
  }
  assert(x * (u + v) == a * b);
  return 0;
}
