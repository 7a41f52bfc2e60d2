// Text has to be spelled right before the failure is reached.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int table[8];

static int command(char *line) {
  char small[8];
  int index, weight;
  if (strcmp(line, "quit\n") == 0) return table[strlen(line) * 2];  // FAILS bounds
  if (!strncmp(line, "GET ", 4)) return *strcpy(small, line + 4);  // FAILS bounds
  if (sscanf(line, "%d,%x", &index, &weight) == 2 && weight == 11) return table[index];  // FAILS bounds
  return sscanf(line, "n=%s", small);  // FAILS bounds
}

int main(int argc, char **argv) {
  char line[32];
  if (argc == 2) return strcmp(argv[1], "-v") < 0 || *argv[1] != '-' ? 0 : 1 / argv[1][2];  // FAILS division bounds
  if (argc == 3) return (short)atof(argv[2]);  // FAILS overflow
  if (argc == 4) return isdigit(*argv[3]) ? table[*argv[3] - '0'] : 0;  // FAILS bounds
  return fgets(line, sizeof line, stdin) ? command(line) : 0;
}
