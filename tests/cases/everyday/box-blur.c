// Blurs the inside of an image.
int read_int(void);
enum { MAX_HEIGHT = 48, MAX_WIDTH = 64 };

static unsigned char image[MAX_HEIGHT][MAX_WIDTH], blurred[MAX_HEIGHT][MAX_WIDTH];

int main(void) {
  int height = read_int(), width = read_int();
  if (height < 1 || height > MAX_HEIGHT || width < 1 || width > MAX_WIDTH) return 0;
  for (int y = 0; y < height; y++)
    for (int x = 0; x < width; x++) image[y][x] = (unsigned char)read_int();
  for (int y = 1; y < height - 1; y++) {
    for (int x = 1; x < width - 1; x++) {
      int sum = 0;
      for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++) sum += image[y + dy][x + dx];
      blurred[y][x] = (unsigned char)(sum / 9);
    }
  }
  return blurred[1][1];
}
