#include <assert.h>
int input(void);
int total = 1;
extern int by_label __asm__("total");
extern int by_alias __attribute__((alias("total")));
int main(void) {
  if (input()) by_label = 2;
  if (input()) assert(total == 1);  // FAILS assertion
  by_alias = 3;
  assert(total != 3);  // FAILS assertion
}
