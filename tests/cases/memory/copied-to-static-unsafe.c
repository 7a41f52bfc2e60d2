// A static variable starts with a value, but loses it when unset bytes are copied over it.
extern int choice(void);

struct settings {
  int rate, gain;
};

static struct settings current, presets[4];

int main(void) {
  struct settings wanted;
  wanted.rate = 8000;
  if (choice()) return current.gain;
  current = wanted;
  presets[1] = wanted;
  if (choice()) return current.rate;
  if (choice()) return presets[1].gain;  // FAILS uninitialized
  return current.gain;                   // FAILS uninitialized
}
