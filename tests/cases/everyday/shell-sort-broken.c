// The broken twin of shell-sort.c.
#include <stddef.h>
size_t read_size(void);
int read_int(void);

int main(void) {
  static int values[200];
  size_t count = read_size();
  if (count > 200) return 0;
  for (size_t i = 0; i < count; i++) values[i] = read_int();
  for (size_t gap = count / 2; gap > 0; gap /= 2) {
    for (size_t i = gap; i < count; i++) {
      int value = values[i];
      size_t j = i;
      for (; j > 0 && values[j - gap] > value; j -= gap) values[j] = values[j - gap];  // FAILS bounds
      values[j] = value;
    }
  }
  return 0;
}
