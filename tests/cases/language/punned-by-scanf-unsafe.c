// A further argument has no type to keep, so what it points to may be written as anything.
#include <stdio.h>

int main(void) {
  _Bool is_on;
  if (sscanf("7", "%hhd", &is_on) != 1) return 0;
  return is_on;  // FAILS undefined
}
