// The broken twin of unsigned-countdown.c.
#include <stddef.h>
size_t receive(unsigned char *digits, size_t size);

int main(void) {
  static unsigned char digits[40];
  size_t count = receive(digits, sizeof digits);
  if (count > sizeof digits) return 0;
  for (size_t i = count - 1; i + 1 >= 0; i--) {
    if (++digits[i] < 10) return 0;  // FAILS bounds
    digits[i] = 0;
  }
  return 1;
}
