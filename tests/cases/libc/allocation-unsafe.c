#include <stdlib.h>
int input(void);
int main(void) {
  char local, *block = malloc(4), *other;
  if (input()) return *block = 0;  // FAILS null
  if (!block) return 0;
  switch (input()) {
    case 0: return block[0];  // FAILS uninitialized
    case 1: return block[4] = 0;  // FAILS bounds
    case 2: free(&local); break;  // FAILS lifetime
    case 3: free(block); free(block); break;  // FAILS lifetime
    case 4: other = realloc(block, 8); return block[0] = 0;  // FAILS lifetime
  }
}
