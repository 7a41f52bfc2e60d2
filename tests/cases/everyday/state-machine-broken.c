// The broken twin of state-machine.c.
#include <stdio.h>
enum state { START, NUMBER, WORD, FAILED, STATES };

static const unsigned char next[FAILED][3] = {
    {NUMBER, WORD, START},
    {NUMBER, FAILED, START},
    {WORD, WORD, START},
};

static int class_of(int c) {
  if (c >= '0' && c <= '9') return 0;
  return c >= 'a' && c <= 'z' ? 1 : 2;
}

int main(void) {
  unsigned visits[STATES] = {0};
  int state = START;
  for (int c; (c = getchar()) != EOF;) {
    state = next[state][class_of(c)];  // FAILS bounds
    visits[state]++;
  }
  return visits[FAILED] > 0;
}
