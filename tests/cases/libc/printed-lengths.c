#include <assert.h>
#include <stdio.h>
int input(void);
int main(void) {
  char clock[6], percent[5], reading[8], word[6];
  int hour = input(), minute = input(), level = input();
  if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || level < -99 || level > 100) return 1;
  assert(sprintf(clock, "%02d:%02d", hour, minute) == 5);
  sprintf(percent, "%d%%", level);
  sprintf(reading, "%.2f", level * 0.5);
  return sscanf("hello", "%s", word);
}
