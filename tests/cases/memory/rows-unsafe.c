#include <assert.h>
#include <stdlib.h>

extern int choice(void);

int main(void) {
  int *rows[4];
  for (int i = 0; i < 4; i++) {
    rows[i] = calloc(6, sizeof(int));
    if (!rows[i]) exit(1);
  }
  rows[0][0] = 1;
  rows[1][0] = 2;
  if (choice()) assert(rows[0][0] == 2);  // FAILS assertion
  if (choice()) rows[2][6] = 0;           // FAILS bounds
  free(rows[0]);
  rows[0][0] = 0;  // FAILS lifetime
}
