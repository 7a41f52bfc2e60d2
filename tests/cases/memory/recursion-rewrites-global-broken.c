#include <assert.h>
int input(void);
int bit;
void descend(int depth, int mode) {
  if (depth > 0) {
    if (mode == 0) descend(depth - 1, input());
    else if (mode == 1) descend(depth - 1, input() & 1);
    else {
      bit = 0;
      descend(depth - 1, 0);
      assert(bit == 0); // FAILS assertion
    }
  }
  bit = input() & 1;
}
int main(void) {
  bit = input() & 1;
  descend(input(), 0);
}
