#include <stdlib.h>
#include <string.h>

extern int choice(void);
static char *lines[5000];

int main(int argc, char **argv) {
  size_t longest = 0;
  for (int i = 1; i < argc; i++) {
    size_t length = strlen(argv[i]);
    if (length > longest) longest = length;
    char *separator = strchr(argv[i], '=');
    if (separator) *separator = 0;
  }
  int count = 0;
  while (count < 5000 && choice()) {
    char *line = calloc(4, 1);
    if (!line) return 1;
    lines[count++] = line;
  }
  for (int i = 0; i < count; i++) lines[i][3] = 0;
  return argc > 2 && argv[2][0] == '-';
}
