// A queue of bytes in a ring.
#include <assert.h>
int read_int(void);

struct ring {
  unsigned char data[24];
  int head, tail, count;
};

static int put(struct ring *ring, unsigned char byte) {
  if (ring->count == 24) return 0;
  ring->data[ring->head] = byte;
  if (++ring->head >= 24) ring->head = 0;
  ring->count++;
  return 1;
}

static int get(struct ring *ring) {
  if (ring->count == 0) return -1;
  int byte = ring->data[ring->tail];
  ring->tail = (ring->tail + 1) % 24;
  ring->count--;
  return byte;
}

int main(void) {
  struct ring ring = {0};
  while (read_int()) {
    if (read_int())
      put(&ring, (unsigned char)read_int());
    else
      get(&ring);
    assert(ring.count >= 0 && ring.count <= 24);
  }
  return 0;
}
