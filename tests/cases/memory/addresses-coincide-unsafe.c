// Pointers to two objects may still be equal.
#include <assert.h>

extern int choice(void);

int first[2], second[2];

int main(void) {
  const char *literal = "abc", *twin = "abc";
  if (choice()) assert(literal != twin);  // FAILS assertion
  int *end = first + 2, *start = second;
  assert(end != start);  // FAILS assertion
}
