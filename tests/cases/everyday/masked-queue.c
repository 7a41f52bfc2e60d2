// A queue whose counters run freely and wrap, and are masked on use.
#include <stdint.h>
int read_int(void);
#define SIZE 16u

static struct {
  uint16_t items[SIZE];
  uint32_t written, taken;
} queue;

int main(void) {
  uint32_t checksum = 0;
  while (read_int()) {
    if (queue.written - queue.taken < SIZE) queue.items[queue.written++ & (SIZE - 1)] = (uint16_t)read_int();
    if (read_int() && queue.written != queue.taken) {
      checksum += queue.items[queue.taken++ & (SIZE - 1)];
    }
  }
  return checksum & 1;
}
