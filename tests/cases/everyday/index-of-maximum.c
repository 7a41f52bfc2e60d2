// Finds the strongest sample, then looks up its label.
int read_int(void);

static int strongest(const int *samples, int count) {
  int best = -1;
  for (int i = 0; i < count; i++) {
    if (best < 0 || samples[i] > samples[best]) best = i;
  }
  return best;
}

int main(void) {
  static int samples[32];
  static const char labels[32] = "abcdefghijklmnopqrstuvwxyz";
  int count = read_int();
  if (count < 1 || count > 32) return 0;
  for (int i = 0; i < count; i++) samples[i] = read_int();
  return labels[strongest(samples, count)];
}
