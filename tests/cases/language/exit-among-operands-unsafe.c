#include <stdlib.h>
int input(void);
static int require(int holds) {
  if (!holds) exit(1);
  return 0;
}
static int inverse(int n) {
  return 100 / n;  // FAILS division
}
static int second(int a, int b) { return b; }
int main(void) {
  int n = input();
  if (input()) return second(require(n), inverse(n));
  return second(require(n), 100 / n);  // FAILS division
}
