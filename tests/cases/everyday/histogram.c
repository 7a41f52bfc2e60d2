// Sorts measurements into bins.
double read_voltage(void);

int main(void) {
  unsigned bins[20] = {0};
  for (int i = 0; i < 5000; i++) {
    double voltage = read_voltage();
    if (!(voltage >= 0.0 && voltage < 5.0)) continue;
    bins[(int)(voltage * 4.0)]++;
  }
  return bins[0] > bins[19];
}
