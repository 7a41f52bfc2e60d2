// An argument ends at its zero, and a letter of it is still a letter after a call that does not write it.
static unsigned counts[26], calls;

static void note(void) { calls++; }

int main(int argc, char **argv) {
  if (argc < 2) return 1;
  for (const char *text = argv[1]; *text != '\0'; text++) {
    if (*text < 'a' || *text > 'z') continue;
    note();
    counts[*text - 'a']++;
  }
  return 0;
}
