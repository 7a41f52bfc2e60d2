#include <assert.h>
#include <string.h>

extern int choice(void);

int main(void) {
  int values[200], copy[200];
  unsigned count = choice();
  if (count > 199) return 0;
  memset(values, 0, sizeof values);
  values[7] = 3;
  memcpy(copy, values, sizeof copy);
  memset(copy, 1, count);
  if (choice()) assert(copy[0] == 0 || copy[0] == 0x01010101);  // FAILS assertion
  memmove(values + 1, values, 10 * sizeof(int));
  assert(values[8] == 0);  // FAILS assertion
}
