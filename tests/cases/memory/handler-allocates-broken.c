// OPTIONS: --interrupt isr
#include <stdlib.h>
static int *kept;

void isr(void) {
  if (!kept) kept = malloc(sizeof *kept);
  else kept[100] = 1; // FAILS bounds
}
int main(void) {
  for (;;) {}
}
