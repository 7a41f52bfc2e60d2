#include <string.h>

extern int choice(void);
static char text[4], *lines[5000];

int main(int argc, char **argv) {
  if (choice()) return argv[1][0];  // FAILS null
  int count = 0;
  while (count < 4000 && choice()) lines[count++] = text;
  if (choice()) lines[count][0] = 0;  // FAILS null
  lines[2] = NULL;
  if (count > 2 && choice()) lines[2][0] = 0;  // FAILS null
  char *name = argv[0];
  name[strlen(name)] = 'x';
  return strlen(name) > 3;  // FAILS bounds
}
