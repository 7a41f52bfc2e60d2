#include <setjmp.h>
int input(void);
static long too_small[2];
static jmp_buf never_set, first, second;
static void arm(jmp_buf buffer, int jumps) {
  if (setjmp(buffer)) return;
  if (jumps) longjmp(first, 1);  // FAILS undefined
}
int main(void) {
  switch (input()) {
    case 0: if (setjmp(*(jmp_buf *)too_small)) return 1; break;  // FAILS bounds
    case 1: longjmp(never_set, 1);  // FAILS undefined
    case 2: arm(first, 0), arm(second, 1);
  }
}
