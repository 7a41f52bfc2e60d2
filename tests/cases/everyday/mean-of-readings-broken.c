// The broken twin of mean-of-readings.c.
int read_int(void);

int main(void) {
  int sum = 0, count = 0;
  for (int i = 0; i < 1000; i++) {
    int reading = read_int();
    if (reading < 0 || reading > 4095) continue;
    sum += reading;
    count++;
  }
  return sum / count;  // FAILS division
}
