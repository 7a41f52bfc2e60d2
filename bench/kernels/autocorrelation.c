/* The autocorrelation matrix of a frame, with its lower triangle packed row by row. */
enum { FRAME = 40, ORDER = 8 };

short frame[FRAME];
long long packed[ORDER * (ORDER + 1) / 2];

void autocorrelation(void) {
  int row_start = 0;
  for (int row = 0; row < ORDER; row++) {
    for (int column = 0; column <= row; column++) {
      long long sum = 0;
      for (int n = row; n < FRAME; n++) sum += frame[n - row] * frame[n - column];
      packed[row_start + column] = sum;
    }
    row_start += row + 1;
  }
}
