#include <assert.h>
#include <math.h>
#include <strings.h>
int input(void);
static char table[37];
int main(void) {
  int raw = input();
  if (raw < -360 || raw > 360) return 0;
  double x = raw / 10.0;
  table[lround(fabs(x))] = table[(int)floor(x) / 2 + 18] = table[(int)ceil(fabs(x))] = 1;
  assert(round(x) >= -36 && trunc(x) <= 36 && lrint(x) <= 36 && sqrt(fabs(x)) < 7);
  assert(floor(-2.5) == -3 && ceil(2.0) == 2 && round(0.49999999999999994) == 0);
  unsigned mask = input() & 0xffff;
  if (mask == 0) return 0;
  assert(__builtin_ctz(mask) < 16 && __builtin_clz(mask) >= 16 && __builtin_popcount(mask) <= 16 && ffs(mask) <= 16);
}
