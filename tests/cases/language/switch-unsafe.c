#include <assert.h>
int input(void);
int main(void) {
  int n = input();
  switch (n) {
    int skipped = 1;
    case 1: return skipped;  // FAILS uninitialized
    case 2:
    case 4: assert(n == 4); break;  // FAILS assertion
    default: assert(n != 3);  // FAILS assertion
  }
}
