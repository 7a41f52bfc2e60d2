// Parses a decimal number, refusing one that does not fit.
#include <limits.h>
#include <stdio.h>

int main(void) {
  int value = 0;
  for (int c = getchar(); c >= '0' && c <= '9'; c = getchar()) {
    int digit = c - '0';
    if (value > (INT_MAX - digit) / 10) return -1;
    value = value * 10 + digit;
  }
  return value;
}
