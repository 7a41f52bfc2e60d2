#include <assert.h>
int input(void);
struct pair { int first, second; };
static void clear(struct pair pair) { pair.first = 0; }
int main(void) {
  struct pair a = {1, 2}, *missing = 0;
  clear(a);
  if (input()) assert(a.first == 0);  // FAILS assertion
  a = *missing;  // FAILS null
}
