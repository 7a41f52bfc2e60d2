// OPTIONS: -- --target=mips-none-elf -EL
#include <assert.h>

int main(void) {
  union {
    unsigned word;
    unsigned char bytes[4];
  } one = {1};
  assert(one.bytes[0] == 1);
}
