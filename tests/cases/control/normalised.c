// A value between two others gives a fraction from 0 to 1, however close the two are.
extern float measure(void);
volatile unsigned char level;

int main(void) {
  float low = measure(), high = measure(), v = measure();
  if (!(low > -1000 && high < 1000 && low < high && low <= v && v <= high)) return 0;
  level = (unsigned char)((v - low) / (high - low) * 255);
  float gap = high - low;
  if (gap >= 1) level = (unsigned char)((v - low) * 255 / gap);
  return 0;
}
