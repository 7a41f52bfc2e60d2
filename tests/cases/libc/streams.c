#include <stdio.h>
#include <unistd.h>
int seen[256];
char buffer[64];
int main(void) {
  FILE *file = fopen("data", "r");
  if (!file) return fputs("no data\n", stderr);
  for (int c; (c = getc(file)) != EOF;) seen[c] = 1;
  buffer[fread(buffer, 1, sizeof buffer - 1, file)] = 0;
  if (fgets(buffer, sizeof buffer, file)) puts(buffer);
  fclose(file);
  ssize_t count = read(0, buffer, sizeof buffer);
  return count > 0 && write(1, buffer, count) < 0;
}
