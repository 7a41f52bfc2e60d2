// The broken twin of merge-runs.c.
int read_int(void);

static int merge(const int *a, int a_count, const int *b, int b_count, int *out) {
  int i = 0, j = 0, k = 0;
  while (i < a_count && j < b_count) out[k++] = a[i] <= b[j] ? a[i++] : b[j++];
  while (i < a_count) out[k++] = a[i++];
  while (j <= b_count) out[k++] = b[j++];  // FAILS bounds
  return k;
}

int main(void) {
  static int a[40], b[24], out[64];
  int a_count = read_int(), b_count = read_int();
  if (a_count < 0 || a_count > 40 || b_count < 0 || b_count > 24) return 0;
  for (int i = 0; i < a_count; i++) a[i] = read_int();
  for (int i = 0; i < b_count; i++) b[i] = read_int();
  return merge(a, a_count, b, b_count, out);
}
