// Run-length coding, which at worst doubles the size.
int read_int(void);

static int encode(const unsigned char *in, int count, unsigned char *out) {
  int length = 0;
  for (int i = 0; i < count;) {
    int run = 1;
    while (i + run < count && run < 255 && in[i + run] == in[i]) run++;
    out[length++] = (unsigned char)run;
    out[length++] = in[i];
    i += run;
  }
  return length;
}

int main(void) {
  static unsigned char in[500], out[1000];
  int count = read_int();
  if (count < 0 || count > 500) return 0;
  for (int i = 0; i < count; i++) in[i] = (unsigned char)read_int();
  return encode(in, count, out) > count;
}
