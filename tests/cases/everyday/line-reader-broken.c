// The broken twin of line-reader.c.
#include <stdio.h>

static int read_line(char *line, int size) {
  int length = 0, c;
  while ((c = getchar()) != EOF && c != '\n') {
    if (length < size) line[length++] = (char)c;
  }
  line[length] = '\0';  // FAILS bounds
  return length;
}

int main(void) {
  char line[80];
  int length = read_line(line, sizeof line);
  while (length > 0 && line[length - 1] == ' ') line[--length] = '\0';
  return length;
}
