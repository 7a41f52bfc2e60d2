// A pointer whose value is not followed still reaches its object.
#include <assert.h>
#include <stdio.h>
#include <unistd.h>

int choice(void);
static int called;
static void mark(void) { called = 1; }

#define ALIAS(name, ...)     \
  int name = 0;              \
  int *kept = &name, *found; \
  __VA_ARGS__;               \
  *found = 1

int main(void) {
  switch (choice()) {
    case 0: {
      ALIAS(x, int *volatile copy = kept; found = copy);  // UNPROVED
      assert(x == 0);                                     // FAILS assertion
      break;
    }
    case 1: {
      ALIAS(x, found = *(int *volatile *)&kept);  // UNPROVED
      assert(x == 0);                             // FAILS assertion
      break;
    }
    case 2: {
      ALIAS(x, found = __atomic_exchange_n(&kept, 0, __ATOMIC_SEQ_CST));  // UNPROVED
      assert(x == 0);                                                     // FAILS assertion
      break;
    }
    case 3: {
      ALIAS(x, write(4, &kept, sizeof kept); read(3, &found, sizeof found));  // FAILS
      assert(x == 0);                                                         // FAILS assertion
      break;
    }
    case 4: {
      ALIAS(x, printf("%p", (void *)kept); scanf("%p", (void **)&found));  // FAILS
      assert(x == 0);                                                      // FAILS assertion
      break;
    }
    default: {
      struct {
        int state;
        void (*volatile handler)(void);
      } device = {0, mark};
      device.handler();     // UNPROVED
      assert(called == 0);  // FAILS assertion
    }
  }
}
