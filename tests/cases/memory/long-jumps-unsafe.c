// What happened between setjmp and longjmp is still so afterwards.
#include <setjmp.h>
#include <stdlib.h>

extern int choice(void);

static jmp_buf recover;
static int *block, fallback;

int main(void) {
  int *current = &fallback;
  if (setjmp(recover)) {
    if (choice()) return *current;  // FAILS lifetime uninitialized
    int *kept = block;
    return kept ? *kept : 0;  // FAILS uninitialized
  }
  block = malloc(sizeof *block);
  if (block && choice()) *block = 1;
  {
    int inner = 1;
    current = &inner;
  }
  longjmp(recover, 1);
}
