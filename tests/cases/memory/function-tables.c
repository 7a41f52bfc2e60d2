#include <assert.h>
#include <stdlib.h>

extern int choice(void);

static int low(int x) { return x & 3; }
static int high(int x) { return 4 + (x & 3); }
static int (*const handlers[3])(int) = {low, high, NULL};
int counts[8];

int main(void) {
  counts[handlers[choice() & 1](choice())] = 1;
  assert(handlers[0](choice()) < 4);
}
