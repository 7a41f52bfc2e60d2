#include <ctype.h>
#include <math.h>
#include <stdlib.h>
int input(void);
int table[33];
int main(void) {
  int c = input();
  char letter = c;
  if (isdigit(letter)) table[letter - '0'] = 1;
  if (0 <= c && c <= 255) table[isalpha(toupper(c)) != 0] = 1;
  table[rand() % 33] = 1;
  table[__builtin_popcount(c)] = 1;
  table[abs(c % 33)] = 1;
  return table[(int)(16 * sin(c) + 16)];
}
