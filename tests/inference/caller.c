#include "library.c"
int input(void);

int main(void) {
  char text[9], store[3];
  uint8_t block[32] = {0};
  ring r;
  struct sink s;
  scramble(block, sizeof block);
  to_hex(text, block, 4);
  ring_clear(&r);
  sink_open(&s, store, sizeof store);
  while (input()) ring_push(&r, 'x'), sink_put(&s, 'y');
  return square(measure("abc", NULL)) + square(LAST);
}
