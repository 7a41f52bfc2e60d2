// The address of an element of a member of a null pointer passes a test for null.
#include <stdlib.h>

struct packet {
  int length;
  int words[4];
};

int main(void) {
  struct packet *packet = malloc(sizeof *packet);
  int *word = &packet->words[1];
  if (word) *word = 1;  // FAILS lifetime
}
