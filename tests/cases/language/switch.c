#include <assert.h>
int input(void);
int main(void) {
  int n = input(), weight = 0;
  switch (n) {
    case 1: weight += 1;
    case 2: weight += 2; break;
    case 10 ... 19: assert(n >= 10 && n < 20); weight = 3; break;
    default: return 0;
  }
  assert(weight >= 2 && weight <= 3);
  int left = 5;
  switch (left % 2) {
    case 0: do { left--;
    case 1: left--; } while (left > 0);
  }
  assert(left <= 0);
}
