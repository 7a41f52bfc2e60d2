/* <ctype.h>. Digits are the same in every locale. Beyond ASCII, the other classes are not. */
#include "primitives.h"

static int some_truth(void) {
  int truth = __any_int();
  __assume(truth != 0);
  return truth;
}

#define CLASS(is_member) (__character(_1), (is_member) ? some_truth() : 0)
#define LOCAL_CLASS(is_member) (__character(_1), _1 < EOF || _1 > 127 ? __any_int() : (is_member) ? some_truth() : 0)
#define WITHIN(low, high) (low <= _1 && _1 <= high)

/* Turkish locales map I and i out of ASCII, or leave them. */
static int change_case(int c, int first, int last, int dotted, int distance) {
  if (c < EOF) return __between(-128, 255);
  if (c > 127) return __between(1, 255);
  if (c == dotted) return __between('I', 255);
  return first <= c && c <= last ? c + distance : c;
}

static int lower_case(int c) { return change_case(c, 'A', 'Z', 'I', 'a' - 'A'); }

int tolower(int c) { return __character(c), lower_case(c); }
int toupper(int c) { return __character(c), change_case(c, 'a', 'z', 'i', 'A' - 'a'); }
