// Three nested loops count a product.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long a = input(), b = input(), c = input();
  if (!(a >= 0 && b >= 0 && c >= 0)) return 0;
  long long count = 0;
  for (long long i = 0; i < a; i++)
    for (long long j = 0; j < b; j++)
      for (long long k = 0; k < c; k++) count++;
  assert(count == a * b * c);
  return 0;
}
