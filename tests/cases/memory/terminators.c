#include <assert.h>
#include <string.h>

extern int choice(void);

static const char *const names[] = {"red", "green", "blue"};

int main(void) {
  char line[10], padded[8] = {0};
  int which = choice();
  if (which < 0 || which > 2) return 0;
  strcpy(line, names[which]);
  for (int i = 0; i < 7; i++) padded[i] = 'x';
  strcat(line, "-ish");
  int length = 0;
  while (padded[length]) length++;
  assert(length <= 7 && strlen(padded) <= 7);
}
