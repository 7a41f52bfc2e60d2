#include <assert.h>

extern int choice(void);

static int fill(int depth, int *outer) {
  int own = depth;
  if (depth > 0) fill(depth - 1, &own);
  *outer = 5;
  return depth;
}

static int keeps_its_own(int depth) {
  int own[2] = {1, 2};
  if (depth > 0) keeps_its_own(depth - 1);
  own[0] = own[1];
  own[1] = 7;
  return own[0];
}

int main(void) {
  int top = 0;
  if (choice()) assert(keeps_its_own(3) == 7);  // FAILS assertion
  fill(3, &top);
  assert(top == 0);  // FAILS assertion
}
