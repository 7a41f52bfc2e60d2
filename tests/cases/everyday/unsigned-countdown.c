// Adds one to a long number, from its last digit, with an unsigned index.
#include <stddef.h>
size_t receive(unsigned char *digits, size_t size);

int main(void) {
  static unsigned char digits[40];
  size_t count = receive(digits, sizeof digits);
  if (count > sizeof digits) return 0;
  for (size_t i = count; i-- > 0;) {
    if (++digits[i] < 10) return 0;
    digits[i] = 0;
  }
  return 1;
}
