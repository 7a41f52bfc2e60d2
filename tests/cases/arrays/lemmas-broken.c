// Each assertion holds in every small run, so only the induction can reject its lemma.
// OPTIONS: --checks assertion,bounds
#include <assert.h>
extern int input(void);
static int fixed[3000];

static long twice(int n) { return n <= 0 ? 0 : n == 4000 ? 1 : twice(n - 1) + 2; }

int main(void) {
  int n = input();
  if (n < 1 || n > 100000) return 0;
  int a[n], order[n];
  long sum = 0, square = 0;
  for (int i = 0; i < n; i++) a[i] = i == 5000 ? 0 : 2 * i, order[i] = i == 6000 ? n : i;
  for (int i = 0; i < n; i++)
    if (input()) assert(a[i] == 2 * i);  // FAILS assertion
  for (int i = 0; i < n; i++)
    if (input()) a[order[i]] = 1;  // FAILS bounds

  for (int i = 0; i < n; i++) a[i] = input() % 100, sum += a[i];
  if (n > 7000) a[n / 2]++;
  for (int i = 0; i < n; i++) sum -= a[i];
  if (input()) assert(sum == 0);  // FAILS assertion

  for (int i = 0; i < n; i++) square += i == 8000 ? 0 : 2 * i + 1;
  if (input()) assert(square == (long)n * n);  // FAILS assertion
  if (input()) assert(twice(n) == 2L * n);     // FAILS assertion

  for (int i = 0; i < n && i < 3000; i++) fixed[i] = i == 2999 ? n + 1 : n;
  for (int i = 0; i < n && i < 3000; i++) assert(fixed[i] == n);  // FAILS assertion
  return 0;
}
