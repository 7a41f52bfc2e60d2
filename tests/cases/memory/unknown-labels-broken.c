// A pointer that is kept where only "unknown" is expected still leads to its object.
#include <assert.h>

#define TEN(f, n) f(n##0) f(n##1) f(n##2) f(n##3) f(n##4) f(n##5) f(n##6) f(n##7) f(n##8) f(n##9)
#define HUNDRED(f) \
  TEN(f, a) TEN(f, b) TEN(f, c) TEN(f, d) TEN(f, e) TEN(f, g) TEN(f, h) TEN(f, i) TEN(f, j) TEN(f, k)
#define DECLARE(name) int name;
#define POINT(name) crowded = &name;

extern int choice(void);
extern int **outside_slot(void);

HUNDRED(DECLARE)
int *crowded;

static void through_a_set_that_grew_too_large(void) {
  HUNDRED(POINT)
  k9 = 1;
  *crowded = 5;
  assert(k9 == 1);  // FAILS assertion
}

static void through_outside_memory(void) {
  int local, **slot = outside_slot();
  *slot = &local;
  int *again = *slot;
  local = 1;
  *again = 5;
  assert(local == 1);  // FAILS assertion
}

int main(void) {
  if (choice()) through_a_set_that_grew_too_large();
  if (choice()) through_outside_memory();
}
