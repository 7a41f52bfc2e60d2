#include <assert.h>
int input(void);
int global = 1;
int main(void) {
  int output = 1;
  __asm__("" : "+r"(output));
  if (input()) assert(output == 1);  // FAILS assertion
  __asm__ volatile("" : : : "memory");
  assert(global == 1);
  __asm__ volatile("rep stosb" : : : "memory");
  assert(global == 1);  // FAILS assertion
}
