#include <stdio.h>
#include <unistd.h>
int input(void);
int seen[256];
char buffer[64];
int main(void) {
  FILE *file = fopen("data", "r");
  if (input()) return getc(file);  // FAILS null
  if (!file) return 0;
  switch (input()) {
    case 0: return seen[getc(file)];  // FAILS bounds
    case 1: return fread(buffer, 2, 64, file);  // FAILS bounds
    case 2: return !fgets(buffer, 65, file);  // FAILS bounds
    case 3: return buffer[read(0, buffer, 63)];  // FAILS bounds
    case 4: fclose(file); return getc(file);  // FAILS lifetime
  }
}
