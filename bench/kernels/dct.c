/* One pass of a cosine transform over an 8 x 8 block. The angle advances by addition, as in fixed-point code. */
short cosine[32], block[64], transformed[64];

void dct(void) {
  for (int row = 0; row < 64; row += 8) {
    for (int frequency = 0; frequency < 8; frequency++) {
      long long sum = 0;
      int angle = frequency;
      for (int x = 0; x < 8; x++) {
        sum += block[row + x] * cosine[angle & 31];
        angle += 2 * frequency;
      }
      transformed[row + frequency] = (short)(sum >> 15);
    }
  }
}
