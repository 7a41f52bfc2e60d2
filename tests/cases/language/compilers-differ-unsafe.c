// Each assertion fails with GCC or with Clang, at some level of optimisation.
// FLAGS: --target=x86_64-linux-gnu
#include <assert.h>
int input(void);

static int counter;
static int count(void) { return ++counter; }
__attribute__((pure)) static int bump(int *p) { return *p = 1; }
__attribute__((const)) static int peek(const int *p) { return *p; }

int main(void) {
  struct { unsigned long bits : 40; } wide = {1ul << 39};
  int x = 0;
  switch (input()) {
    case 0: assert(wide.bits << 1 != 0); break;  // FAILS assertion
    case 1: assert(wide.bits << 1 == 0); break;  // FAILS assertion
    case 2: assert((unsigned long)wide.bits << 1 != 0); break;
    case 6: wide.bits = -1; assert(wide.bits != -1); break;  // FAILS assertion
    case 3: { int a[3] = {[0 ... 2] = count()}; assert(counter == 3); break; }  // FAILS assertion
    case 4: bump(&x); assert(x == 1); break;  // FAILS assertion
    case 5: peek(&x); x = 2; assert(peek(&x) == 2); break;  // FAILS assertion
  }
}
