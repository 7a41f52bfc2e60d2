#include <assert.h>
int input(void);
struct { unsigned low : 3; int delta : 3; } flags;
int table[8];
int main(void) {
  flags.low = 8;
  if (input()) assert(flags.low == 8);  // FAILS assertion
  flags.delta = input();
  return table[flags.delta];  // FAILS bounds
}
