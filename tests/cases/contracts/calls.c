#include <assert.h>
#include <stddef.h>
#include <string.h>
struct counter { char kind; int value; };
static int total, untouched = 3;

/*@ requires \valid(buffer + (0 .. size - 1));
    assigns buffer[0 .. size - 1];
    ensures 0 <= \result <= size && \initialized(buffer + (0 .. \result - 1)); */
int receive(char *buffer, size_t size);

/*@ requires out == \null || \valid(out); assigns *out; ensures out != \null ==> \initialized(out) && 0 < *out; */
void measure(int *out);

/*@ assigns \nothing; ensures valid_read_string(\result); */
const char *device_name(void);

static void store(int *place, int value) { *place = value; }

/*@ requires \valid(c) && \initialized(c) && c->value < 100;
    assigns c->value, total;
    ensures c->value == \old(c->value) + 1 && \result == step; */
static int count(struct counter *c, int step) {
  int copy;
  store(&copy, step);
  step = 0;
  store(&c->value, c->value + 1);
  total = 1;
  return copy;
}

/*@ assigns cells[0 .. n - 1]; */
static void zero(int n, int cells[static n]) {
  for (int i = 0; i < n; i++) cells[i] = 0;
}

int main(void) {
  char packet[16];
  int level, cells[4];
  struct counter c;
  c.kind = 'a', c.value = 1;
  int got = receive(packet, sizeof packet - 1);
  packet[got] = 0;
  measure(NULL), measure(&level);
  count(&c, 100 / level);
  store(&untouched, 3);
  zero(4, cells);
  return got > 0 ? packet[got - 1] : strlen(device_name());
}
