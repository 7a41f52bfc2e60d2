#include <assert.h>
#include <stdatomic.h>
int read(void);  // Not the one of POSIX.
struct name { int id, codes[2]; };
struct entry { struct name name; };
int main(void) {
  struct name base = {5, {1, 2}};
  struct entry replaced = {.name = base, .name.codes = {7}};
  assert(replaced.name.id == 5 && replaced.name.codes[0] == 7 && replaced.name.codes[1] == 0);
  struct entry amended = {.name = base, .name.codes[0] = 7};
  assert(amended.name.codes[0] == 7 && amended.name.codes[1] == 2);
  atomic_int shared = 0;
  int expected = 0;
  atomic_compare_exchange_strong(&shared, &expected, 1);
  while (({ if (read()) break; 1; })) {}
}
