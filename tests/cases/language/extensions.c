#include <assert.h>
#define LARGER(a, b) ({ __typeof__(a) x_ = (a), y_ = (b); x_ > y_ ? x_ : y_; })
typedef int Lanes __attribute__((vector_size(16)));
int input(void);
static int old_style(small) char small; { return small; }
int main(void) {
  assert(LARGER(input(), 3) >= 3);
  assert(_Generic(1.0f, float: 1, default: 0));
  assert(__builtin_choose_expr(1, 2, 1 / 0) == 2);
  assert(old_style(257) == 1);
  int sum;
  assert(__builtin_add_overflow(2147483647, input() * 0 + 1, &sum) && sum < 0);
  Lanes lanes = {1, 2, 3, 4};
  lanes = lanes + lanes;  // UNPROVED overflow
  _Complex double z = 1;
  __imag__ z = 2;
  _Atomic int shared = 1;
  shared++;
  assert(shared == 2);
  return lanes[3];
}
