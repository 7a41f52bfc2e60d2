// OPTIONS: -- -fwrapv
#include <assert.h>
#include <limits.h>
int main(void) {
  int n = INT_MAX;
  assert(n++ == INT_MAX);
  assert(n == INT_MIN);
}
