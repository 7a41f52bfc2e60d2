#include <assert.h>
int counter;
static int next(void) { return ++counter; }
int main(void) {
  int sum = counter + next();
  assert(sum >= 1 && sum <= 2 && counter == 1);
}
