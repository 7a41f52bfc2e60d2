#include <assert.h>
#include <stdio.h>
int input(void);
int main(void) {
  char word[8], bare[2] = "ab";
  int count = 0, unset;
  short half;
  switch (input()) {
    case 0: sprintf(word, "%d", input()); break;  // FAILS bounds
    case 1: scanf("%s", word); break;  // FAILS bounds
    case 2: scanf("%8s", word); break;  // FAILS bounds
    case 3: scanf("%d", &half); break;  // FAILS bounds
    case 4: printf("%s", bare); break;  // FAILS bounds
    case 5: printf("%d %d", 1); break;  // FAILS bounds
    case 6: printf("ab%n", &count); assert(count == 0); break;  // FAILS assertion
    case 7: scanf("%d", &unset); return unset;  // FAILS uninitialized
    case 8: sprintf(word, "%ld", (signed char)input()); break;  // FAILS bounds
    case 9: printf("%d %s", 1.5, "x"); break;  // FAILS bounds
    case 10: printf("%f %s", 1, "x"); break;  // FAILS bounds
    case 11: if (scanf("%2c", bare) < 1) assert(bare[0] == 'a');  // FAILS assertion
  }
}
