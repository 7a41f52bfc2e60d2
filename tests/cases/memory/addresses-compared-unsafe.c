#include <assert.h>
#include <stdlib.h>

extern int choice(void);

struct pair {
  int first, second;
} some;

int main(void) {
  struct pair *pair = choice() ? &some : NULL;
  int *second = &pair->second;
  if (choice() && second) *second = 1;  // FAILS lifetime

  char *old = malloc(4), *grown = old ? realloc(old, 8) : NULL;
  if (grown) assert(grown != old);  // FAILS assertion
  free(grown);
}
