#include <stdlib.h>
#include <string.h>
int input(void);
int main(void) {
  char text[4] = "abc", bare[3] = "abc";
  switch (input()) {
    case 0: strcpy(text, "abcd"); break;  // FAILS bounds
    case 1: strcat(text, "d"); break;  // FAILS bounds
    case 2: return strlen(bare);  // FAILS bounds
    case 3: strncpy(text, "abcdef", 4); return strlen(text);  // FAILS bounds
    case 4: return *strchr(text, input());  // FAILS null
    case 5: return atoi(getenv("LEVEL"));  // FAILS
  }
}
