// The two sides differ by an even number on one branch only.
#include <assert.h>
unsigned input(void);
static void use(int t, int d) {}
int main(void) {
  int y = input() % 1000, x, d, t;
  if (input()) { d = input() % 100; x = y + 2 * d; t = 1; }
  else { d = 0; x = y + 1; t = 2; }
  use(t, d);
  int r = (x - y) % 2;
  assert(r == 0); // FAILS assertion
  return 0;
}
