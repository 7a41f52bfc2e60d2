// Running sums: unsigned and in two steps, over a shift register, and over a long window that is sometimes idle.
// NEVER RETURNS
#include <assert.h>
extern int input(void);
static unsigned short ring[8], history[500];
static unsigned short ring_sum;
static int line[4], line_sum;
static long history_sum;

int main(void) {
  for (unsigned at = 0, next = 0;; at = (at + 1) & 7) {
    unsigned short x = input() & 4095;
    ring_sum -= ring[at];
    ring[at] = x;
    ring_sum += ring[at];
    assert(ring_sum <= 8 * 4095);

    line_sum += x - line[3];
    for (int k = 3; k > 0; k--) line[k] = line[k - 1];
    line[0] = x;
    assert(line_sum >= 0 && line_sum <= 4 * 4095);

    if (input()) {
      history_sum = history_sum - history[next] + x;
      history[next] = x;
      if (++next == 500) next = 0;
    }
    assert(history_sum / 500 <= 4095);
  }
}
