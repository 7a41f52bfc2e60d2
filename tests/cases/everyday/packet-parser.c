// Walks the type-length-value records of a packet.
#include <stddef.h>
#include <stdint.h>
size_t receive(uint8_t *packet, size_t size);

static unsigned sum_of_type(const uint8_t *packet, size_t size, uint8_t wanted) {
  unsigned sum = 0;
  size_t at = 0;
  while (at + 2 <= size) {
    uint8_t type = packet[at], length = packet[at + 1];
    at += 2;
    if (length > size - at) break;
    if (type == wanted) {
      for (size_t i = 0; i < length; i++) sum += packet[at + i];
    }
    at += length;
  }
  return sum;
}

int main(void) {
  static uint8_t packet[300];
  size_t size = receive(packet, sizeof packet);
  return size <= sizeof packet && sum_of_type(packet, size, 7) > 0;
}
