#include <ctype.h>
#include <math.h>
#include <stdlib.h>
int input(void);
int table[33];
int main(void) {
  int c = input();
  if (isdigit(c)) table[c - '0'] = 1;
  table[rand() % 33] = 1;
  table[__builtin_popcount(c)] = 1;
  table[abs(c % 33)] = 1;
  return table[(int)(16 * sin(c) + 16)];
}
