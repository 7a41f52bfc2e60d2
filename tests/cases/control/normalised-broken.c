// Equal ends give 0 / 0, and a test that NaN passes lets it through.
extern float measure(void);
volatile unsigned char level;

int main(void) {
  float low = measure(), high = measure(), v = measure();
  if (low > -1e6f && high < 1e6f && low <= v && v <= high)
    level = (unsigned char)((v - low) / (high - low) * 255);  // FAILS overflow
  v = measure();
  if (v < 0 || v > 1) return 0;
  level = (unsigned char)(v * 255);  // FAILS overflow
  return 0;
}
