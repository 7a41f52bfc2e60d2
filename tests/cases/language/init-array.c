// The loader calls what a program puts in .init_array.
#include <assert.h>

static int level;
static void raise_level(void) { level = 1; }
__attribute__((used, section(".init_array"))) static void (*const early)(void) = raise_level;

int main(void) {
  assert(level <= 1);
  assert(level == 0);  // FAILS assertion
}
