// A product that needs more than 64 bits puts no bound on its factor.
#include <assert.h>
unsigned long input(void);
static void f(__int128 a, unsigned long x) { assert(x < (1UL << 62)); } // FAILS assertion
int main(void) { unsigned long x = input(); f((__int128)x * 65536, x); return 0; }
