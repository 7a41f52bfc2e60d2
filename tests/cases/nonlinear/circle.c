// Bresenham's error term is the distance from the circle.
// OPTIONS: --checks assertion
#include <assert.h>
extern int input(void);

int main(void) {
  long long r = input();
  if (!(r >= 1)) return 0;
  long long x = 0, y = r, error = 0;
  while (x < y) {
    error += 2 * x + 1, x++;
    if (error > 0) error -= 2 * y - 1, y--;
    assert(error == x * x + y * y - r * r);
  }
  return 0;
}
