#include <stdio.h>

struct message {
  int length;
  char text[30];
};

int main(void) {
  struct message empty = {0};
  puts(empty.text);
  struct {
    struct {
      char letters[3];
    } code;
    int rate;
  } currency = {{"X"}, 1};
  puts(currency.code.letters);
}
