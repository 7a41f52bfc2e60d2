#include <ctype.h>
#include <math.h>
#include <stdlib.h>
int input(void);
int table[32];
int main(void) {
  int c = input();
  switch (input()) {
    case 0: return abs(c);  // FAILS overflow
    case 1: return table[__builtin_popcount(c)];  // FAILS bounds
    case 2: return table[isdigit(c & 127)];  // FAILS bounds
    case 3: return sqrt(c);  // FAILS overflow
    case 4: return 1 / rand();  // FAILS division
    case 5: return div(1, c).quot;  // FAILS division
    case 6: return div(c, -1).rem;  // FAILS overflow
    case 7: return isalpha(c);  // FAILS bounds
    case 8: return toupper(c);  // FAILS bounds
    case 9: return table[ldiv(c & 255, 33).rem];  // FAILS bounds
  }
}
