int read_adc(void);

#define CAPACITY 16
static int samples[CAPACITY];

static int mean(int count) {
  long long sum = 0;
  for (int i = 0; i < count; i++) sum += samples[i];
  return (int)(sum / count);
}

int main(void) {
  int count = 0;
  while (count <= CAPACITY) {
    int value = read_adc();
    if (value < 0) break;
    samples[count++] = value;
  }
  return mean(count);
}
