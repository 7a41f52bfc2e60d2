#include <string.h>
int input(void);
int main(void) {
  char small[4] = {0}, large[8] = {0};
  if (input()) memcpy(small, large, 8);  // FAILS bounds
  if (input()) memmove(large, small, 8);  // FAILS bounds
  if (input()) memset(small, 0, 5);  // FAILS bounds
  if (input()) return memcmp(small, large, 8);  // FAILS bounds
  return *(char *)memchr(small, 1, 4);  // FAILS null
}
