// Base64, with padding.
int read_int(void);

static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static int encode(const unsigned char *in, int count, char *out) {
  int length = 0;
  for (int i = 0; i < count; i += 3) {
    unsigned group = (unsigned)in[i] << 16;
    if (i + 1 < count) group |= (unsigned)in[i + 1] << 8;
    if (i + 2 < count) group |= in[i + 2];
    out[length++] = alphabet[group >> 18];
    out[length++] = alphabet[group >> 12 & 63];
    out[length++] = i + 1 < count ? alphabet[group >> 6 & 63] : '=';
    out[length++] = i + 2 < count ? alphabet[group & 63] : '=';
  }
  out[length] = '\0';
  return length;
}

int main(void) {
  static unsigned char in[100];
  static char out[(100 + 2) / 3 * 4 + 1];
  int count = read_int();
  if (count < 0 || count > 100) return 0;
  for (int i = 0; i < count; i++) in[i] = (unsigned char)read_int();
  return encode(in, count, out);
}
