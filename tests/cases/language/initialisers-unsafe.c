#include <assert.h>
int input(void);
struct point { int x, y; };
int main(void) {
  struct point partial = {1}, unset;
  int itself = itself;  // FAILS uninitialized
  if (input()) return unset.y;  // FAILS uninitialized
  if (input()) return 1 / partial.y;  // FAILS division
  int *literal;
  { literal = &(int){3}; }
  return *literal;  // FAILS lifetime
}
