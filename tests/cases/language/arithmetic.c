#include <assert.h>
#include <limits.h>
int input(void);
int main(void) {
  unsigned char byte = 255;
  byte++;
  assert(byte == 0);
  unsigned down = 0;
  down--;
  assert(down == UINT_MAX);
  assert(-down == 1 && ~down == 0);
  int wide = 200;
  assert((signed char)wide == -56);
  int a = -7, b = 2;
  assert(a / b == -3 && a % b == -1 && a >> 1 == -4 && ~a == 6);
  assert(!(a < 1u));
  _Bool flag = 256;
  flag--;
  flag--;
  assert(flag == 1);
  short narrow = SHRT_MAX;
  narrow += 1;
  assert(narrow == SHRT_MIN);
  int n = input();
  if (n > 0 && n < 31) return (1 << n) / n;
  return 0;
}
