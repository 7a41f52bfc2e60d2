#include <setjmp.h>
static jmp_buf home;
int main(void) {
  int status = setjmp(home);
  if (status != 0) return 100 / status;
  longjmp(home, 1);
  return 1 / status;
}
