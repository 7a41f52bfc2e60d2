// No single value of the variable takes the branch that its range allows.
#include <assert.h>
int input(void);
void use(unsigned);
int main(void) {
  unsigned side = (input() & 1) + 1;
  unsigned area = side * side;
  if (area == 2) use(side);
  assert(input()); // FAILS assertion
}
