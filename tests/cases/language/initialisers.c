#include <assert.h>
struct point { int x, y; };
static struct point corner = {.y = 5};
static int *const y_of_corner = &corner.y;
static const char *const name = "abc";
static struct point *origin = &(struct point){1, 2};
union number { char small; int large; };
int main(void) {
  assert(corner.x == 0 && *y_of_corner == 5);
  assert(name[1] == 'b' && name[3] == 0);
  assert(origin->y == 2);
  struct { struct point from, to; } line = {.to = corner, .from.x = 3};
  assert(line.from.x == 3 && line.from.y == 0 && line.to.y == 5);
  union number number = {.large = 1000};
  assert(number.large == 1000);
  assert(((struct point){.x = 7}).x == 7);
}
