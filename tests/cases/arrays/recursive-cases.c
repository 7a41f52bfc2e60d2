// The base case of each function stays apart from its step.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

static int ninety_one(int n) { return n > 100 ? n - 10 : ninety_one(ninety_one(n + 11)); }
static int times(int a, int b) { return b == 0 ? 0 : a + times(a, b - 1); }
static int parity(int n) { return n < 2 ? n : parity(n - 2); }

int main(void) {
  int n = input(), a = input(), b = input();
  assert(ninety_one(n) == (n > 100 ? n - 10 : 91));  // HOLDS
  if (b < 0) return 0;
  assert(times(a, b) == a * b);  // HOLDS
  assert(parity(b) == b % 2);    // HOLDS
  return 0;
}
