/* Binary search by a step that halves. */
int sorted[64];

int binary_search(int key) {
  int place = 0;
  for (int step = 32; step > 0; step /= 2) {
    if (sorted[place + step] <= key) place += step;
  }
  return place;
}
