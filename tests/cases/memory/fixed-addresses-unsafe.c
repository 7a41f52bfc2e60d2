// Fixed addresses are unsigned, and may be stepped to null.
// OPTIONS: -- --target=msp430
extern int choice(void);
extern int *some_register(void);

int main(void) {
  int visited = 0;
  for (char *flash = (char *)0x4400; flash < (char *)0xff80; flash++) visited = 1;
  if (choice()) assert(!visited);  // FAILS assertion

  if (choice()) {
    char *vector = (char *)0xff80;
    while (vector) vector++;
    assert(0);  // FAILS assertion
  }

  int *port = some_register();
  *port = 1;  // FAILS
  *(int *)0x200 = 2;
  int seen = *port;   // UNPROVED
  assert(seen == 1);  // FAILS assertion
}
