// The broken twin of back-references.c.
int next_byte(void);

int main(void) {
  static unsigned char out[1024];
  int length = 0;
  for (int token; (token = next_byte()) >= 0;) {
    if (token < 128) {
      if (length == 1024) return 1;
      out[length++] = (unsigned char)token;
      continue;
    }
    int count = (token & 15) + 3, distance = (next_byte() & 255) + 1;
    if (count > 1024 - length) return 1;
    while (count-- > 0) {
      out[length] = out[length - distance];  // FAILS bounds
      length++;
    }
  }
  return 0;
}
