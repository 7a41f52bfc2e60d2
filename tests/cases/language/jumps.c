#include <assert.h>
int input(void);
int main(void) {
  int i = 0;
  if (input()) goto middle;
top:
  if (i >= 10) goto done;
middle:
  i++;
  goto top;
done:
  assert(i >= 10);
  static void *const table[] = {&&first, &&second};
  int state = 0;
  goto *table[input() & 1];
first:
  state++;
second:
  assert(state <= 1);
}
