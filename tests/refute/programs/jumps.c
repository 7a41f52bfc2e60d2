// The failure lies after the second return of setjmp.
#include <setjmp.h>

int pick(void);
static jmp_buf home;

static void leave(int code) {
  if (code > 0) longjmp(home, code);
}

int main(void) {
  int code = setjmp(home);
  if (code == 0) leave(pick());
  return 100 / (code - 42);  // FAILS division
}
