// A pointer that is overwritten in part is neither what it was nor null.
#include <string.h>

extern int choice(void);

int left[64], right[64];
struct entry {
  char name[8];
  int *value;
} overrun = {"", &left[1]}, intact = {"", &left[1]};
int *mixed = &left[1], *other = &right[1], *clipped = &left[1];

int main(void) {
  memset(&intact, 0, choice() & 8);
  *intact.value = 1;

  memset(&overrun, 0, sizeof overrun.name + 1);
  if (choice() && overrun.value) *overrun.value = 1;  // FAILS lifetime bounds
  *(char *)&clipped = 0;
  if (choice() && clipped) *clipped = 1;  // FAILS lifetime bounds
  memcpy(&mixed, &other, 1);
  *mixed = 1;  // FAILS
}
