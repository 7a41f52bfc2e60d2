#include <assert.h>
int input(void);
int cell[4];
int main(void) {
  int n = input(), calls = 0;
  if (n >= 0 && n < 4 && cell[n] == 0) calls++;
  if (n == 0 || 100 / n > 1) calls++;
  int untouched = 0;
  if (0 && untouched++) calls++;
  if (1 || untouched++) assert(untouched == 0);
  int i = 3;
  int old = i++;
  assert(old == 3 && i == 4);
  assert((i = 7, i + 1) == 8);
  assert((old ?: 9) == 3);
  assert((untouched ?: 9) == 9);
  return cell[n < 0 ? 0 : n > 3 ? 3 : n];
}
