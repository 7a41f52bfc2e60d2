// Decodes an integer sent seven bits at a time.
#include <stdint.h>
int next_byte(void);

static int decode(uint32_t *result) {
  uint32_t value = 0;
  for (int shift = 0; shift < 32; shift += 7) {
    int byte = next_byte();
    if (byte < 0) return 0;
    value |= (uint32_t)(byte & 0x7f) << shift;
    if (!(byte & 0x80)) {
      *result = value;
      return 1;
    }
  }
  return 0;
}

int main(void) {
  uint32_t value;
  return decode(&value) && value > 100;
}
