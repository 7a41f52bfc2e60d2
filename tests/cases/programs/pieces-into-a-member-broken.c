// The length falls behind the cursor, so the reader runs past the struct.
#include <stdint.h>
#include <string.h>
extern unsigned input(void);

static uint8_t block[32];

static uint32_t smaller(uint32_t a, uint32_t b) { return a < b ? a : b; }

static void receive(void *buffer, uint32_t size) {
  uint8_t *cursor = buffer;
  while (size > 0) {
    uint32_t piece = smaller(size, 1 + input() % 16);
    memcpy(cursor, block, piece); // FAILS bounds
    cursor += piece;
    size -= 1;
  }
}

int main(void) {
  int total = 0;
  struct { uint8_t header[600]; int *sum; } frame;
  frame.sum = &total;
  receive(frame.header, sizeof frame.header);
  *frame.sum = frame.header[599];
  return total;
}
