// Near misses of undefined behaviour.
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
int input(void);
char *outside(void);
void read_flag(bool *flag);

struct __attribute__((packed)) header { char tag; int length; };
struct pair { int first, second; };
struct state { bool is_on; int level; };
typedef int __attribute__((aligned(1))) loose_int;

static int sign(int x) { if (x > 0) return 1; }
static int old_style(c) char c; { return c; }
static int twice(int x) { return 2 * x; }
static void *identity(void *pointer) { return pointer; }

int main(void) {
  static _Alignas(8) char bytes[16];
  static struct pair pairs[2];
  struct header header = {0};
  struct state state;
  bool flag = false;
  int i = 0;
  sign(0);
  int total = sign(1) + header.length + *(loose_int *)(bytes + 1);
  total += ((struct pair *)identity(bytes + 8))->second;
  int (*unprototyped)() = old_style;
  total += unprototyped(1) + ((int (*)(const int))twice)(1);
  memset(&state, 0, sizeof state);
  read_flag(&flag);
  total += state.is_on + flag;
  *(struct pair *)identity(pairs) = pairs[1];
  i = twice(i++);
  i = (i++, i);
  // Nothing is known of this object, but both pointers are made from one.
  char *start = outside(), *end = start + 4;
  for (char *cursor = start; cursor < end; cursor++)
    if (input()) break;
  return total;
}
