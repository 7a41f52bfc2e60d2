// The broken twin of substring-search.c.
int read_int(void);

static int find(const char *text, int length, const char *pattern, int width) {
  for (int start = 0; start < length; start++) {
    int matched = 0;
    while (matched < width && text[start + matched] == pattern[matched]) matched++;  // FAILS bounds
    if (matched == width) return start;
  }
  return -1;
}

int main(void) {
  static char text[256], pattern[16];
  int length = read_int(), width = read_int();
  if (length < 0 || length > 256 || width < 1 || width > 16) return 0;
  for (int i = 0; i < length; i++) text[i] = (char)read_int();
  for (int i = 0; i < width; i++) pattern[i] = (char)read_int();
  return find(text, length, pattern, width) >= 0;
}
