#include <assert.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
  char text[8];
  strcpy(text, "abc");
  assert(strlen(text) <= 3);
  strcat(text, "defg");
  char *letter = strchr(text, 'd');
  if (letter) assert(letter - text < 7);
  char *copy = strdup(text);
  if (!copy) return 1;
  int order = strcmp(copy, "abc");
  free(copy);
  return order;
}
