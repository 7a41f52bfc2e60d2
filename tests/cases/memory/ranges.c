#include <string.h>

extern int choice(void);

int main(void) {
  int values[200], copy[200];
  unsigned count = choice();
  if (count > 199) return 0;
  memset(values, 0, sizeof values);
  values[7] = 3;
  memcpy(copy, values, sizeof copy);
  memmove(copy + 1, copy, count * sizeof(int));
  values[copy[count]] = 1;
}
