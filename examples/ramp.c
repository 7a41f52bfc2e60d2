int weights[5];

int main(void) {
  int i = 1, j = 0;
  while (i <= 5) {
    if (j % 2 == 0) weights[i - 1] = j;
    j = j + i;
    i = i + 1;
  }
  return 0;
}
