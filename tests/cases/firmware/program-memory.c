// `lpm` reads a table in program memory, and a plain access reads something else.
// FLAGS: --target=avr -mmcu=atmega328p
#define PORT (*(volatile unsigned char *)0x25)
#define READ(pointer)                                          \
  ({                                                           \
    unsigned __addr16 = (unsigned)(pointer);                   \
    unsigned char byte;                                        \
    __asm__ volatile("lpm %0, Z" : "=r"(byte) : "z"(__addr16)); \
    byte;                                                      \
  })
static const unsigned char divisors[4] __attribute__((progmem)) = {1, 2, 4, 8};

int main(void) {
  PORT = 100 / READ(&divisors[PORT & 3]);  // HOLDS
  PORT = READ(divisors + (PORT & 7));  // FAILS bounds
  PORT = 100 / divisors[1];  // FAILS division
  if (0) __asm__ volatile("out %0, r0" : : "I"(64));
}
