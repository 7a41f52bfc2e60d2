#include <assert.h>
#include <string.h>
int main(void) {
  struct { int a, b; } from = {1, 2}, to;
  memcpy(&to, &from, sizeof to);
  assert(to.b == 2);
  memset(&to, 0, sizeof to);
  assert(to.a == 0);
  char bytes[8] = {0};
  char *found = memchr(bytes, 1, sizeof bytes);
  if (found) *found = 2;
  return memcmp(&to, &from, sizeof to);
}
