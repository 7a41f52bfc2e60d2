#include <stdio.h>
int input(void);
int table[4];
int main(void) {
  char number[12], word[8];
  sprintf(number, "%d", input());
  snprintf(word, sizeof word, "%s!", "far too long");
  printf("%s %5.2f %c\n", word, 1.0, 'x');
  int index;
  if (scanf("%d", &index) != 1 || index < 0 || index > 3) return 1;
  if (scanf("%7s", word) == 1) return word[0] * 0;
  return table[index];
}
