#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
  // The search ends at the match, so what follows is reached.
  const char word[] = "ab";
  if (!memchr(word, 'b', 100)) return 1;

  size_t size = 1;
  char *line = malloc(size), *first = line;
  if (!line) return 1;
  getline(&line, &size, stdin);
  *first = 0;  // FAILS lifetime
}
