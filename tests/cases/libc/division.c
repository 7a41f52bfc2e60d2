#include <assert.h>
#include <stdlib.h>
int input(void);
int table[10];
int main(void) {
  div_t known = div(-7, 2);
  assert(known.quot == -3 && known.rem == -1);
  ldiv_t digits = ldiv(input() & 63, 10);
  table[digits.quot] = table[digits.rem];
  div_t (*indirect)(int, int) = div;
  return table[indirect(27, 10).rem];
}
