// The broken twin of hex-encoder.c.
#include <stdlib.h>
int read_int(void);

int main(void) {
  static const char digits[] = "0123456789abcdef";
  int count = read_int();
  if (count < 0 || count > 4096) return 0;
  char *text = malloc(2 * count);
  if (!text) return 1;
  char *out = text;
  for (int i = 0; i < count; i++) {
    unsigned char byte = (unsigned char)read_int();
    *out++ = digits[byte >> 4];
    *out++ = digits[byte & 15];
  }
  *out = '\0';  // FAILS bounds
  free(text);
  return 0;
}
