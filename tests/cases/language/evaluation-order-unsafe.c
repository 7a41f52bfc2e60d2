#include <assert.h>
int input(void);
int counter, cell[1];
static int next(void) { return ++counter; }
static int first(int a, int b) { return a; }
int main(void) {
  switch (input()) {
    case 0: assert(counter + next() == 1); break;  // FAILS assertion
    case 1: assert(counter + next() == 2); break;  // FAILS assertion
    case 2: assert(first(next(), next()) == 1); break;  // FAILS assertion
    case 3: assert(first(next(), next()) == 2); break;  // FAILS assertion
    case 4: cell[counter] = next();  // FAILS bounds
  }
}
