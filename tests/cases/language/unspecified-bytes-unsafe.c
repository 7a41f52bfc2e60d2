// An initialiser list says nothing of padding, nor of the rest of a union.
#include <assert.h>
int input(void);

union message {
  unsigned char tag;
  unsigned words[4];
};
struct entry {
  unsigned char tag;
  unsigned value;
  unsigned short spare;
};

int main(void) {
  union message message = {.tag = input()};
  struct entry entries[2] = {{input(), 7}};
  const unsigned char *bytes = (const unsigned char *)entries;
  assert(entries[0].value == 7 && entries[0].spare == 0 && entries[1].tag == 0);
  switch (input()) {
    case 0: assert(message.words[2] == 0); break;  // FAILS assertion
    case 1: assert(bytes[2] == 0); break;  // FAILS assertion
    case 2: assert(bytes[11] == 0); break;  // FAILS assertion
  }
}
