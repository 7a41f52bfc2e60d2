// What holds of a global when main returns is no part of a proof, since no invariant keeps what nothing reads.
// OPTIONS: --certify
#include <assert.h>
int input(void);
int mark;

static void descend(void) {
  mark = 3;
  if (input()) descend();
}

int main(void) {
  descend();
  assert(mark == 3);
  int turns = 0;
  while (turns < 1000 && input()) turns++;
  return turns;
}
