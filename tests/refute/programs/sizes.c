// Failures that need the largest size, many different values, or several inputs at once.
int pick(void);
static char grid[40][40];

static int smooth(int rows, int columns) {
  if (rows < 1 || rows > 40 || columns < 1 || columns > 40) return 0;
  int sum = 0;
  for (int y = 0; y < rows; y++)
    for (int x = 2; x < columns; x++) sum = grid[y + 1][x];  // FAILS bounds
  return sum;
}

static int (*const steps[2])(int, int) = {smooth, 0};

int main(void) {
  if (pick()) return smooth(pick(), pick());
  // Clang evaluates the callee before the arguments.
  return steps[pick() == 5](pick() == 5, 0);  // FAILS null
}
