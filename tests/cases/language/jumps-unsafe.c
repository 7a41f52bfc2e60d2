#include <assert.h>
int input(void);
int main(void) {
  int *kept = 0;
  if (input()) {
    int inner = 1;
    kept = &inner;
    goto out;
  }
  if (input()) goto late;
  int value = 1;
late:
  if (input()) return value;  // FAILS uninitialized
  void *target = &&computed;
  goto *target;
out:
  return *kept;  // FAILS lifetime
computed:
  assert(0);  // FAILS assertion
}
