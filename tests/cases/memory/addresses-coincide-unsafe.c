// Pointers to two objects may still be equal.
#include <assert.h>
#include <string.h>

extern int choice(void);
extern char section_start[], section_end[];

int first[2], second[2];
char marker[0];

int main(int argc, char **argv) {
  const char *literal = "abc", *twin = "abc";
  if (choice()) assert(literal != twin);  // FAILS assertion
  if (argc > 2) {
    const char *word = argv[1], *next = argv[2];
    assert(word + strlen(word) + 1 != next);  // FAILS assertion
  }
  const void *low = section_start, *high = section_end, *empty = marker;
  if (choice()) assert(low != high);     // FAILS assertion
  if (choice()) assert(empty != first);  // FAILS assertion
  int *end = first + 2, *start = second;
  assert(end != start);  // FAILS assertion
}
