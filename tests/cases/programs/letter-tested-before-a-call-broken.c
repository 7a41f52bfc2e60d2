// The call changes the letter that was tested.
static unsigned counts[26];

static void capitalise(char *letter) { *letter -= 'a' - 'A'; }

int main(int argc, char **argv) {
  if (argc < 2) return 1;
  for (char *text = argv[1]; *text != '\0'; text++) {
    if (*text < 'a' || *text > 'z') continue;
    capitalise(text);
    counts[*text - 'a']++; // FAILS bounds
  }
  return 0;
}
