/* <regex.h> and <iconv.h>. */
#include "primitives.h"

#define PATTERN(p) USE_HANDLE(*(void **)(p), PATTERN_KIND, "pattern")
#define CONVERTER(p) USE_HANDLE(p, CONVERTER_KIND, "converter")

/* An offset is -1 for a group that did not match. With REG_STARTEND the string need not end, which is not modelled. */
static int match_pattern(size_t length, void *matches, size_t count, size_t width, int flags) {
  enum { START_END = 4 };
  __supported(!(flags & START_END), "REG_STARTEND is not used", "REG_STARTEND is not modelled");
  if (count == 0) return NATURAL;
  output(matches, saturated(count, 2 * width), 0);
  if (__maybe()) return ERROR_NUMBER;
  __scramble(matches, count * 2 * width);
  if (width == sizeof(int)) {
    int *offsets = matches;
    for (size_t i = 0; i < 2 * count; i++) offsets[i] = __between(-1, length > INT_MAX ? INT_MAX : length);
  }
  return 0;
}

/* Moves a cursor through some of the bytes that are left. */
static void consume(char **cursor, size_t *left, _Bool is_written) {
  if (!cursor || !*cursor) return;
  size_t bytes = __between(0, *left > LARGEST_OBJECT ? LARGEST_OBJECT : *left);
  if (is_written) __writable(*cursor, *left), __scramble(*cursor, bytes);
  else __initialized(*cursor, *left);
  *cursor += bytes;
  *left -= bytes;
}
