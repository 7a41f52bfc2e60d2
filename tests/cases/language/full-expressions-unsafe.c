// A returned struct lasts to the end of its full expression, which may come before that of the statement.
struct name {
  char text[4];
};
int input(void);

static struct name make(void) { return (struct name){"ab"}; }

int main(void) {
  char *text;
  if (make().text[0] != 'a') return 1;  // HOLDS
  if (input()) {
    if ((text = make().text)) return *text;  // FAILS lifetime
  }
  if (input()) {
    while ((text = make().text)) return *text;  // FAILS lifetime
  }
  char *first = make().text, letter = *first;  // FAILS lifetime
  return letter;
}
