#include <assert.h>
#include <string.h>

extern int choice(void);

union word {
  unsigned whole;
  unsigned char bytes[4];
};

int main(void) {
  union word words[2] = {{5}, {6}};
  int target = 1, *pointer = &target, *twin = 0;
  words[0].bytes[1] = 1;
  assert(words[1].whole == 6 && words[0].bytes[1] == 1);
  assert(words[0].whole == 261 || words[0].whole == 0x10005);
  union {
    float real;
    unsigned bits;
  } pun = {-0.15625f};
  assert(pun.bits == 0xbe200000);
  pun.bits = 0x42f6e000;
  assert(pun.real == 123.4375f);
  words[0].whole = 0;
  assert(words[0].bytes[1] == 0);
  memcpy(&twin, &pointer, sizeof pointer);
  *twin = 2;
  assert(target == 2);
}
