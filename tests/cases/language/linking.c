// OPTIONS: parts/counter.c
#include <assert.h>
static int hidden = 1;
int tentative;
extern int sized_elsewhere[];
int other_hidden(void);
int main(void) {
  assert(hidden == 1 && other_hidden() == 2 && tentative == 3);
  return sized_elsewhere[3];
}
