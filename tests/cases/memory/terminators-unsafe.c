#include <string.h>

extern int choice(void);

static const char *const names[] = {"red", "green", "blue"};

int main(void) {
  char line[10], padded[8] = {0};
  int which = choice();
  if (which < 0 || which > 2) return 0;
  strcpy(line, names[which]);
  for (int i = 0; i < 7; i++) padded[i] = 'x';
  if (choice()) strcat(line, "-like");  // FAILS bounds
  padded[7] = 'x';
  return strlen(padded) > 3;  // FAILS bounds
}
