#include <assert.h>

extern int choice(void);

static const short steps[2][3] = {{1, 2, 3}, {4, 5, 6}};
static const struct entry {
  const char *name;
  int width;
} entries[] = {{"a", 2}, {"bc", 4}};

int main(void) {
  int row = choice() & 1;
  assert(steps[1][2] == 6 && steps[row][1] >= 1);
  return 8 / entries[row].width + entries[row].name[1];
}
