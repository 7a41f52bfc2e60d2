// Multiplies square matrices of unknown order, stored flat in buffers of the largest order.
int read_int(void);
enum { MAX = 20 };

static void multiply(const float *a, const float *b, float *c, int n) {
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) {
      float sum = 0;
      for (int k = 0; k < n; k++) sum += a[i * n + k] * b[k * n + j];
      c[i * n + j] = sum;
    }
  }
}

int main(void) {
  static float a[MAX * MAX], b[MAX * MAX], c[MAX * MAX];
  int n = read_int();
  if (n < 1 || n > MAX) return 0;
  for (int i = 0; i < n * n; i++) a[i] = b[i] = (float)read_int();
  multiply(a, b, c, n);
  return c[0] > 0;
}
