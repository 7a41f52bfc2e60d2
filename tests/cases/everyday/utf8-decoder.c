// Counts the code points of UTF-8 text, with pointers.
#include <stddef.h>
size_t receive(unsigned char *text, size_t size);

static int count_wide(const unsigned char *at, const unsigned char *end) {
  int wide = 0;
  while (at < end) {
    unsigned code = *at++;
    int more = code >= 0xf0 ? 3 : code >= 0xe0 ? 2 : code >= 0xc0 ? 1 : 0;
    if (end - at < more) return -1;
    for (code &= 0x7fu >> more; more > 0; more--) code = code << 6 | (*at++ & 0x3f);
    if (code > 0xff) wide++;
  }
  return wide;
}

int main(void) {
  static unsigned char text[256];
  size_t size = receive(text, sizeof text);
  return size <= sizeof text ? count_wide(text, text + size) : -1;
}
