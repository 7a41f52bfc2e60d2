#include <assert.h>

extern int choice(void);

struct queue {
  int items[4];
  int count;
  int *cursor;
};

int main(void) {
  struct queue q = {{1, 2, 3, 4}, 2};
  q.cursor = q.items;
  int at = choice();
  if (at < 0 || at > 4) return 0;
  struct queue copy = q;
  q.cursor[at] = 9;
  if (choice()) assert(q.count == 2);                // FAILS assertion
  if (choice()) assert(copy.cursor == copy.items);  // FAILS assertion
  return q.items[at];                                // FAILS bounds
}
