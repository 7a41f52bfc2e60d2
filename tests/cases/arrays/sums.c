// A copy with an offset, its reversal, and sums that cancel.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  int n = input(), c = input();
  if (n < 1) return 0;
  int a[n], b[n];
  long sum = 0;
  for (int i = 0; i < n; i++) a[i] = input();
  for (int i = 0; i < n; i++) b[i] = a[n - 1 - i] + c;
  for (int i = 0; i < n; i++) assert(b[i] == a[n - 1 - i] + c);  // HOLDS
  for (int i = 0; i < n; i++) sum += a[i];
  for (int i = n - 1; i >= 0; i--) sum -= a[i];
  assert(sum == 0);  // HOLDS
  return 0;
}
