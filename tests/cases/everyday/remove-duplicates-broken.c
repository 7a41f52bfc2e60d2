// The broken twin of remove-duplicates.c.
#include <assert.h>
int read_int(void);

static int unique(int *values, int count) {
  int kept = 1;
  for (int i = 1; i < count; i++) {
    if (values[i] != values[kept - 1]) values[kept++] = values[i];
  }
  return kept;
}

int main(void) {
  static int values[60];
  int count = read_int();
  if (count < 0 || count > 60) return 0;
  for (int i = 0; i < count; i++) values[i] = read_int();
  int kept = unique(values, count);
  assert(kept <= count);  // FAILS assertion
  return 0;
}
