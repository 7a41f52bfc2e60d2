// The broken twin of packed-triangle.c.
int read_int(void);
enum { ROWS = 3000 };

static float packed[ROWS * (ROWS - 1) / 2];

int main(void) {
  int rows = read_int();
  if (rows < 0 || rows > ROWS) return 0;
  int at = 0;
  for (int i = 0; i < rows; i++)
    for (int j = 0; j <= i; j++) packed[at++] = i == j;  // FAILS bounds
  return 0;
}
