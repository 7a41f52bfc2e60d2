#include <assert.h>
int main(void) {
  int kept = 1;
  unsigned char result;
  __asm__("" : "=r"(result) : "r"(kept));
  assert(kept == 1 && result <= 255);
}
