// An offset that is far from its object must not be dropped, nor be taken to stay in that object.
#include <assert.h>
#include <stddef.h>
#include <stdint.h>

int input(void);

static char letters[8];
static int first, second = 1;
static int *volatile nothing;

static int last_of(const char *text, size_t length) {
  return text[length - 1];  // FAILS bounds
}

// A relative pointer is kept as the distance from some other object.
static int *from_first(uintptr_t distance) { return (int *)((uintptr_t)&first + distance); }

int main(void) {
  if (input()) return last_of(letters, input() ? 0 : 1);
  if (input()) assert(from_first((uintptr_t)nothing - (uintptr_t)&first) != NULL);  // FAILS assertion
  *from_first((uintptr_t)&second - (uintptr_t)&first) = 0;  // UNPROVED
  return 10 / second;  // FAILS division
}
