// OPTIONS: -- --target=mips-none-elf -EL
#include <assert.h>
#include <stdint.h>

int main(void) {
  union {
    uint32_t word;
    unsigned char bytes[4];
  } one = {1};
  assert(one.bytes[0] == 1);
  *((volatile char *)0x1F800000 + 0xA0000000u) = 1;
}
