// OPTIONS: -- --target=msp430
#include <assert.h>
#include <stdint.h>
int main(void) {
  unsigned top = 65535;
  assert(top + 1 == 0 && sizeof(void *) == 2);
  int32_t product = (int32_t)300 * 300;
  assert(product == 90000);
}
