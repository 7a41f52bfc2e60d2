// The library's input functions, and those that may fail.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int table[8];

int main(int argc, char **argv) {
  char line[32], small[8];
  int number;
  printf("%d\n", argc);
  switch (getchar()) {
    case 'a':
      if (argc > 2) strcpy(small, argv[2]);  // FAILS bounds
      return 0;
    case 'b':
      if (fgets(line, sizeof line, stdin)) strcpy(small, line);  // FAILS bounds
      return 0;
    case 'c':
      return scanf("%d", &number) == 1 && number > 0 ? table[number] : 0;  // FAILS bounds
    case 'd':
      return read(0, small, sizeof line) > 0;  // FAILS bounds
    case 'e': {
      char *first = malloc(4), *second = malloc(4);
      if (first) *second = 0;  // FAILS null
      return 0;
    }
    case 'f':
      return 100 / (rand() % 10);  // FAILS division
    case 'g':
      return *getenv("HOME");  // FAILS null
    case 'h': {
      char *block = malloc(4);
      if (!block) return 0;
      free(block);
      return *block;  // FAILS lifetime
    }
    default:
      return 0;
  }
}
