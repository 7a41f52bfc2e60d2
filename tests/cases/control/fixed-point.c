// A fixed-point lag, and a section whose 16-bit state never wraps.
// NEVER RETURNS
#include <assert.h>
extern int input(void);

int main(void) {
  int lag = 0;
  short y1 = 0, y2 = 0;
  for (;;) {
    int x = input() % 2048;
    lag += (x - lag) >> 4;
    assert(lag >= -2100 && lag <= 2100);
    short y = (short)((1316 * x + 25576 * y1 - 10508 * y2) >> 14);
    y2 = y1, y1 = y;
    assert(y > -2400 && y < 2400);
  }
}
