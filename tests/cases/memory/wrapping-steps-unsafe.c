// A guard that adds an unchecked length to a pointer passes when the address wraps.
#include <assert.h>
#include <stddef.h>
size_t announced(void);

static unsigned char packet[64];
static int samples[16];

int main(void) {
  unsigned char *next = packet + 8, *end = packet + sizeof packet;
  size_t length = announced();
  if (next + length > end) return 1;  // FAILS bounds
  size_t count = announced();
  if (&samples[count] > &samples[16]) return 1;  // FAILS bounds
  size_t checked = announced();
  if (checked > (size_t)(end - next)) return 1;
  next += checked;
  assert(next <= end);
}
