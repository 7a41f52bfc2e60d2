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
    case 2: return table[isdigit(c)];  // FAILS bounds
    case 3: return sqrt(c);  // FAILS overflow
    case 4: return 1 / rand();  // FAILS division
  }
}
