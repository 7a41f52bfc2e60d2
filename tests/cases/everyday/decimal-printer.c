// Writes a number's digits from the end of a buffer.
#include <stdio.h>
unsigned read_unsigned(void);

int main(void) {
  char digits[10];
  int at = sizeof digits;
  unsigned value = read_unsigned();
  do {
    digits[--at] = (char)('0' + value % 10);
    value /= 10;
  } while (value != 0);
  while (at < (int)sizeof digits) putchar(digits[at++]);
  return 0;
}
