#include <limits.h>
int input(void);
int main(void) {
  int n = input(), m = input();
  unsigned short half = input();
  switch (input()) {
    case 0: return n + 1;          // FAILS overflow
    case 1: return -n;             // FAILS overflow
    case 2: return n / m;          // FAILS division overflow
    case 3: return n % -1;         // FAILS overflow
    case 4: return 1u << n;        // FAILS shift
    case 5: return n << 1;         // FAILS overflow
    case 6: return half * half;    // FAILS overflow
    case 7: return n--;            // FAILS overflow
    case 8: return n *= 2;         // FAILS overflow
    case 9: return half >> 32;     // FAILS shift
    default: return 0;
  }
}
