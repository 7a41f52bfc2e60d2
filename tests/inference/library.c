#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct { unsigned head, count; char slots[8]; } ring;
struct sink { char *data; size_t length, capacity; };
struct filter { uint8_t stages; const float *gains; float *state; };
static const int squares[10] = {0, 1, 4, 9};

int square(int digit) { return squares[digit]; }

unsigned share(unsigned total, unsigned parts) { return total / parts; }

void scramble(uint8_t *buffer, size_t length) {
  for (size_t i = 0; i < length; i += 16)
    for (int j = 0; j < 16; j++) buffer[i + j] ^= 0x5a;
}

void to_hex(char *out, const uint8_t *in, size_t count) {
  for (size_t i = 0; i < count; i++) out[2 * i] = 'a' + in[i] / 16, out[2 * i + 1] = 'a' + in[i] % 16;
  out[2 * count] = 0;
}

size_t measure(const char *name, size_t *spaces) {
  if (spaces) *spaces = 0;
  return strlen(name);
}

void copy(void *to, const void *from, size_t bytes) { memcpy(to, from, bytes); }

void ring_clear(ring *r) { memset(r, 0, sizeof *r); }

void ring_push(ring *r, char c) {
  r->slots[r->head] = c;
  r->head = r->head == 7 ? 0 : r->head + 1;
}

void sink_open(struct sink *s, char *data, size_t capacity) { s->data = data, s->length = 0, s->capacity = capacity; }

int sink_put(struct sink *s, char c) {
  if (s->length == s->capacity) return 0;
  s->data[s->length++] = c;
  return 1;
}

float filter_step(const struct filter *f, float x) {
  const float *gain = f->gains;
  float *state = f->state;
  unsigned left = f->stages;
  do {
    x = *state = gain[0] * x + gain[1] * *state;
    gain += 2, state++;
  } while (--left);
  return x;
}
