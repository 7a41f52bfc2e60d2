// The broken twin of edit-distance.c.
int read_int(void);
enum { MAX = 30 };

static unsigned least(unsigned a, unsigned b) { return a < b ? a : b; }

int main(void) {
  static char a[MAX], b[MAX];
  static unsigned cost[MAX][MAX + 1];
  int m = read_int(), n = read_int();
  if (m < 0 || m > MAX || n < 0 || n > MAX) return 0;
  for (int i = 0; i < m; i++) a[i] = (char)read_int();
  for (int j = 0; j < n; j++) b[j] = (char)read_int();
  for (int i = 0; i <= m; i++) cost[i][0] = (unsigned)i;  // FAILS bounds
  for (int j = 0; j <= n; j++) cost[0][j] = (unsigned)j;
  for (int i = 1; i <= m; i++) {
    for (int j = 1; j <= n; j++) {
      unsigned replaced = cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]);
      cost[i][j] = least(replaced, least(cost[i - 1][j], cost[i][j - 1]) + 1);
    }
  }
  return cost[m][n] > 3;
}
