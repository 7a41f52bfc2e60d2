// A sum of floats drifts, a sum that subtracts the wrong slot wanders, and a bound that is one too small fails.
#include <assert.h>
extern int input(void);
static float reals[8], real_sum;
static int wrong[8], wrong_sum, right[8], right_sum;

int main(void) {
  for (unsigned at = 0;; at = (at + 1) % 8) {
    int x = input() & 1023;
    real_sum += 0.1f * x - reals[at];
    reals[at] = 0.1f * x;
    if (input()) assert(real_sum < 1000);  // FAILS assertion

    wrong_sum += x - wrong[0];
    wrong[at] = x;
    if (input()) assert(wrong_sum < 100000);  // FAILS assertion

    right_sum += x - right[at];
    right[at] = x;
    if (input()) assert(right_sum < 8 * 1023);  // FAILS assertion
  }
}
