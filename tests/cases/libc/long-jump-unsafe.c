#include <setjmp.h>
static jmp_buf home;
static int divisor = 1;
int main(void) {
  if (setjmp(home)) return 100 / divisor;  // FAILS division
  divisor = 0;
  longjmp(home, 1);
}
