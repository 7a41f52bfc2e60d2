// The store may change the element that the quotient came from.
#include <assert.h>
unsigned input(void);
unsigned char a[4];
int main(void) {
  for (int j = 0; j < 4; j++) a[j] = input() % 100;
  unsigned char *p = a + input() % 4;
  int n = *p * 16 + (input() & 15);
  if (input()) input();
  a[0] = n / 16 + 1;
  assert(*p != a[0]); // FAILS assertion
  return 0;
}
