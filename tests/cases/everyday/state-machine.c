// A scanner driven by a table of transitions.
#include <stdio.h>
enum state { START, NUMBER, WORD, FAILED, STATES };

static const unsigned char next[STATES][3] = {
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
    state = next[state][class_of(c)];
    visits[state]++;
  }
  return visits[FAILED] > 0;
}
