// Recursive quicksort with Lomuto's partition.
int read_int(void);

static int values[128];

static void swap(int i, int j) {
  int kept = values[i];
  values[i] = values[j];
  values[j] = kept;
}

static void quicksort(int low, int high) {
  if (low >= high) return;
  int pivot = values[high];
  int split = low;
  for (int i = low; i < high; i++) {
    if (values[i] < pivot) swap(i, split++);
  }
  swap(split, high);
  quicksort(low, split - 1);
  quicksort(split + 1, high);
}

int main(void) {
  int count = read_int();
  if (count < 0 || count > 128) return 0;
  for (int i = 0; i < count; i++) values[i] = read_int();
  quicksort(0, count - 1);
  return 0;
}
