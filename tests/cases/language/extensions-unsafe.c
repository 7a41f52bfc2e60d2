#include <assert.h>
#include <stdatomic.h>
typedef int Lanes __attribute__((vector_size(16)));
int input(void);
int main(void) {
  Lanes lanes = {1, 2, 3, 4};
  if (input()) return lanes[input()];  // FAILS bounds
  lanes += lanes;  // UNPROVED overflow
  if (input()) assert(lanes[0] == 1);  // FAILS assertion
  _Complex double z = 1;
  z *= 2;
  if (input()) assert(__real__ z == 1);  // FAILS assertion
  atomic_int shared = 1;
  atomic_fetch_add(&shared, 1);
  if (input()) assert(shared == 1);  // FAILS assertion
  int plain = 1;
  __sync_fetch_and_add(&plain, 1);
  assert(plain == 1);  // FAILS assertion
}
