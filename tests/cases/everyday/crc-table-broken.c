// The broken twin of crc-table.c.
#include <stdint.h>
int next_byte(void);

static uint32_t table[256];

static void build_table(void) {
  for (uint32_t byte = 0; byte < 256; byte++) {
    uint32_t crc = byte;
    for (int bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320u ^ crc >> 1 : crc >> 1;
    table[byte] = crc;
  }
}

int main(void) {
  build_table();
  uint32_t crc = 0xffffffffu;
  for (int byte; (byte = next_byte()) >= 0;) {
    crc = table[crc ^ ((uint32_t)byte & 0xff)] ^ crc >> 8;  // FAILS bounds
  }
  return ~crc == 0;
}
