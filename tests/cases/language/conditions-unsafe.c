#include <assert.h>
int input(void);
int cell[4];
int main(void) {
  int n = input(), count = 0;
  if (n > 5 && count++) return 0;
  if (input()) assert(count == 0);  // FAILS assertion
  if (input()) return n < 4 && cell[n];  // FAILS bounds
  if (input()) assert(n < 0 || n - 1 > 3);  // FAILS assertion
  return n < 0 || 10 / n;  // FAILS division
}
