// An allocation that succeeds is small enough for any step within it.
#include <stdlib.h>
size_t wanted(void);

int main(void) {
  size_t count = wanted();
  int *samples = calloc(count, sizeof *samples);
  if (!samples) return 1;
  for (int *next = samples; next < samples + count; next++) *next = 1;
  size_t length = wanted();
  char *text = malloc(length);
  if (!text) return 1;
  for (size_t i = 0; i < length; i++) *(text + i) = 0;
}
