// Each way in which a function without a body can give an input.
#include <assert.h>
#include <stdint.h>

struct header { uint8_t kind; uint16_t length; float gain; };
int pick(void);
unsigned next(void);
float level(void);
void fill(unsigned char *bytes, int count);
void fetch(struct header *header);
int *find(void);
extern int limit;
int table[8];

int main(void) {
  unsigned char bytes[6];
  struct header header;
  switch (pick()) {
    case 0: {
      unsigned a = next(), b = next();
      if ((a & 0xFF00) == 0x4200 && a % 97 == 13 && b == a + 5) assert(b == 0);  // FAILS assertion
      return 0;
    }
    case 1: {
      float x = level();
      if (x > 100.25f && x < 100.5f) return table[(int)x];  // FAILS bounds
      return 0;
    }
    case 2:
      return (int)(level() * 0.001f);  // FAILS overflow
    case 3:
      fill(bytes, 6);
      return bytes[0] == 'G' && bytes[5] == 0xFE ? table[bytes[2]] : 0;  // FAILS bounds
    case 4:
      fetch(&header);
      return header.kind == 7 && header.gain > 2 ? 1000 / (header.length - 513) : 0;  // FAILS division
    case 5:
      return *find();  // FAILS null
    case 6:
      return 1 << (limit & 63);  // FAILS shift
    default: {
      int sum = 0;
      for (int round = 0; round < 200; round++) sum += next() & 0xFFFFFF;  // Unsigned, so it wraps.
      return table[sum < 0 ? 8 : 0];  // FAILS bounds
    }
  }
}
