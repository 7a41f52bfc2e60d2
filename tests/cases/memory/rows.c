#include <stdlib.h>

extern int choice(void);

int main(void) {
  int *rows[4];
  for (int i = 0; i < 4; i++) {
    rows[i] = calloc(6, sizeof(int));
    if (!rows[i]) exit(1);
  }
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 6; j++) rows[i][j] = 1;
}
