// The broken twin of decimal-parser.c.
#include <limits.h>
#include <stdio.h>

int main(void) {
  int value = 0;
  for (int c = getchar(); c >= '0' && c <= '9'; c = getchar()) {
    int digit = c - '0';
    if (value > INT_MAX / 10) return -1;
    value = value * 10 + digit;  // FAILS overflow
  }
  return value;
}
