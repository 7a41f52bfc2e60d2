#include <assert.h>

extern int choice(void);

static const short steps[2][3] = {{1, 2, 3}, {4, 5, 6}};
static const struct entry {
  const char *name;
  int width;
} entries[] = {{"a", 2}, {"bc", 4}};

int main(void) {
  int row = choice() & 1;
  if (choice()) assert(steps[row][1] == 2);    // FAILS assertion
  if (choice()) *(short *)steps = 0;            // FAILS bounds
  return entries[row].name[2];                  // FAILS bounds
}
