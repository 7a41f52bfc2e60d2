#include <assert.h>

extern int choice(void);

union word {
  unsigned whole;
  unsigned char bytes[4];
};

int main(void) {
  union word words[2] = {{5}, {6}};
  int target = 1, *pointer = &target, *twin = 0;
  words[0].bytes[1] = 1;
  if (choice()) assert(words[0].whole == 5);  // FAILS assertion
  for (unsigned i = 0; i < sizeof pointer; i++) ((char *)&twin)[i] = ((char *)&pointer)[i];
  *twin = 2;            // UNPROVED
  assert(target == 1);  // FAILS assertion
}
