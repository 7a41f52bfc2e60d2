#include <string.h>
int main(int argc, char **argv) {
  if (argc > 42 && !strcmp(argv[0], "")) return 1;
  for (int i = 1; i < argc; i++)
    if (argv[i][0] == '-') return strlen(argv[i]) > 2;
  return argv[argc] != 0;
}
