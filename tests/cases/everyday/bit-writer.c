// Packs fields of any width into bytes.
#include <stdint.h>
unsigned read_unsigned(void);

struct writer {
  uint8_t bytes[64];
  unsigned position;
};

static int put_bits(struct writer *writer, uint32_t value, unsigned width) {
  if (width > 32 || writer->position + width > 8 * sizeof writer->bytes) return 0;
  while (width-- > 0) {
    unsigned at = writer->position++;
    if (value >> width & 1) writer->bytes[at / 8] |= (uint8_t)(0x80 >> at % 8);
  }
  return 1;
}

int main(void) {
  struct writer writer = {{0}, 0};
  while (put_bits(&writer, read_unsigned(), read_unsigned())) continue;
  return writer.bytes[0];
}
