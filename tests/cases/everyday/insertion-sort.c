// Insertion sort.
int read_int(void);

static void sort(int *values, int count) {
  for (int i = 1; i < count; i++) {
    int value = values[i];
    int j = i - 1;
    while (j >= 0 && values[j] > value) {
      values[j + 1] = values[j];
      j--;
    }
    values[j + 1] = value;
  }
}

int main(void) {
  int values[50];
  int count = read_int();
  if (count < 1 || count > 50) return 0;
  for (int i = 0; i < count; i++) values[i] = read_int();
  sort(values, count);
  return values[0] > 0;
}
