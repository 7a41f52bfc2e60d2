// The mean of the readings that are in range.
int read_int(void);

int main(void) {
  int sum = 0, count = 0;
  for (int i = 0; i < 1000; i++) {
    int reading = read_int();
    if (reading < 0 || reading > 4095) continue;
    sum += reading;
    count++;
  }
  if (count == 0) return -1;
  return sum / count;
}
