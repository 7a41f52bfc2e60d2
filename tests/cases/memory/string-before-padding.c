#include <stdio.h>

struct message {
  int length;
  char text[30];
};

int main(void) {
  struct message empty = {0};
  puts(empty.text);
}
