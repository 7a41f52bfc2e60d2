// The calls are too large to inline, and the pointer passes from one to the other.
#include <stdlib.h>
int input(void);
unsigned noise;
#define TEN(x) x x x x x x x x x x
void stir1(void) { TEN(noise = noise * 3u + 1u;) }
void stir2(void) { TEN(stir1();) }
void stir3(void) { TEN(stir2();) }
void stir4(void) { TEN(stir3();) }
int *kept;
void set(int *block) { noise = input(); stir4(); stir4(); kept = block; }
int *get(void) { noise = input(); stir4(); stir4(); return kept; }
int main(void) {
  int *block = malloc(sizeof *block);
  if (!block) return 0;
  *block = 1;
  set(block);
  if (input()) free(block);
  int *again = get();
  return *again; // FAILS lifetime
}
