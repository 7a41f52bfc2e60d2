// The broken twin of append-chunks.c.
#include <string.h>
size_t receive(unsigned char *chunk, size_t size);

struct buffer {
  size_t used;
  unsigned char bytes[512];
};

static int append(struct buffer *buffer, const unsigned char *chunk, size_t size) {
  if (size > sizeof buffer->bytes) return 0;
  memcpy(buffer->bytes + buffer->used, chunk, size);  // FAILS bounds
  buffer->used += size;
  return 1;
}

int main(void) {
  static struct buffer buffer;
  unsigned char chunk[64] = {0};
  for (;;) {
    size_t size = receive(chunk, sizeof chunk);
    if (size == 0 || size > sizeof chunk || !append(&buffer, chunk, size)) break;
  }
  return buffer.used > 0;
}
