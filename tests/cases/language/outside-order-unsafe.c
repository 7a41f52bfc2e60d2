// A function with no body may change a variable that is not defined, before or after another operand reads it.
#include <assert.h>
extern int level;
int refresh(void);
static int first(int a, int b) { return a; }
int main(void) {
  level = 1;
  assert(first(level, refresh()) == 1);  // FAILS assertion
}
