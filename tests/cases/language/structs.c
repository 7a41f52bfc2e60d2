#include <assert.h>
struct pair { int first, second; };
static struct pair swapped(struct pair pair) {
  int first = pair.first;
  pair.first = pair.second;
  pair.second = first;
  return pair;
}
int main(void) {
  struct pair a = {1, 2}, b;
  b = swapped(a);
  assert(a.first == 1 && b.first == 2);
  assert(swapped(b).second == 2);
  assert((long)&((struct pair *)0)->second == sizeof(int));
}
