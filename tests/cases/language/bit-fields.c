#include <assert.h>
int input(void);
struct flags { unsigned low : 3; int delta : 4; unsigned : 0; unsigned wide : 20; };
static struct flags preset = {5, -2, 70000};
int table[8];
int main(void) {
  assert(preset.low == 5 && preset.delta == -2 && preset.wide == 70000);
  preset.low += 4;
  assert(preset.low == 1 && preset.delta == -2);
  assert((preset.delta = 9) == -7);
  preset.low = input();
  return table[preset.low];
}
