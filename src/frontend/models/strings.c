/* <string.h> and <strings.h>. A function that searches or compares makes its checks, and then runs either exact
   code or a summary. Each of the two covers every execution. */
#include "primitives.h"

size_t strlen(const char *string) { return __length(string); }
size_t strnlen(const char *string, size_t limit) { return __length_within(string, limit); }

static void copy_string(char *destination, const char *source, size_t length) {
  __copy(destination, source, length);
  __fill(destination + length, 0, 1);
}

char *stpcpy(char *destination, const char *source) {
  size_t length = __length(source);
  __writable_text(destination, length + 1);
  __apart(destination, length + 1, source, length + 1);
  copy_string(destination, source, length);
  return destination + length;
}

char *strcpy(char *destination, const char *source) {
  stpcpy(destination, source);
  return destination;
}

char *stpncpy(char *destination, const char *source, size_t bytes) {
  size_t length = __length_within(source, bytes);
  __writable_text(destination, bytes);
  __apart(destination, bytes, source, length < bytes ? length + 1 : length);
  __copy(destination, source, length);
  if (length < bytes) __fill(destination + length, 0, bytes - length);
  return destination + length;
}

char *strncpy(char *destination, const char *source, size_t bytes) {
  stpncpy(destination, source, bytes);
  return destination;
}

char *strcat(char *destination, const char *source) {
  stpcpy(destination + __length(destination), source);
  return destination;
}

char *strncat(char *destination, const char *source, size_t limit) {
  size_t start = __length(destination);
  size_t length = __length_within(source, limit);
  __writable_text(destination + start, length + 1);
  __apart(destination, start + length + 1, source, length);
  copy_string(destination + start, source, length);
  return destination;
}

size_t strlcpy(char *destination, const char *source, size_t bytes) {
  size_t length = __length(source);
  if (bytes == 0) return length;
  size_t copied = length < bytes ? length : bytes - 1;
  __writable_text(destination, bytes);
  __apart(destination, copied + 1, source, length + 1);
  copy_string(destination, source, copied);
  return length;
}

size_t strlcat(char *destination, const char *source, size_t bytes) {
  size_t start = __length_within(destination, bytes);
  return start + strlcpy(destination + start, source, bytes - start);
}

static char *duplicate(const char *string, size_t length) {
  char *copy = __allocate(length + 1);
  copy_string(copy, string, length);
  return or_null(copy);
}

char *strdup(const char *string) { return duplicate(string, __length(string)); }
char *strndup(const char *string, size_t limit) { return duplicate(string, __length_within(string, limit)); }

/* Strings that compare equal are equally long. */
static int any_order(size_t a_length, size_t b_length) {
  int order = __any_int();
  __assume(order != 0 || a_length == b_length);
  return order;
}

static int exact_order(const char *a, const char *b, size_t limit) {
  for (size_t i = 0; i < limit; i++) {
    unsigned char x = __peek(a + i), y = __peek(b + i);
    if (x != y) return order_of(x, y);
    if (x == 0) break;
  }
  return 0;
}

static int exact_order_in_any_case(const char *a, const char *b, size_t limit) {
  for (size_t i = 0; i < limit; i++) {
    unsigned char x = __peek(a + i), y = __peek(b + i);
    if (x == 0 || y == 0) return x == y ? 0 : order_of(x, y);
    if (x == y) continue;
    int lower_x = lower_case(x), lower_y = lower_case(y);
    if (lower_x != lower_y) return order_of(lower_x, lower_y);
  }
  return 0;
}

int strcmp(const char *a, const char *b) {
  size_t a_length = __length(a), b_length = __length(b);
  return __is_known(a) && __is_known(b) ? exact_order(a, b, LARGEST_OBJECT) : any_order(a_length, b_length);
}

int strncmp(const char *a, const char *b, size_t limit) {
  size_t a_length = __length_within(a, limit), b_length = __length_within(b, limit);
  return __is_known(a) && __is_known(b) ? exact_order(a, b, limit) : any_order(a_length, b_length);
}

int strcasecmp(const char *a, const char *b) {
  size_t a_length = __length(a), b_length = __length(b);
  return __is_known(a) && __is_known(b) ? exact_order_in_any_case(a, b, LARGEST_OBJECT) : any_order(a_length, b_length);
}

int strncasecmp(const char *a, const char *b, size_t limit) {
  size_t a_length = __length_within(a, limit), b_length = __length_within(b, limit);
  return __is_known(a) && __is_known(b) ? exact_order_in_any_case(a, b, limit) : any_order(a_length, b_length);
}

/* The result is written whole or, if it does not fit, in any way. */
size_t strxfrm(char *destination, const char *source, size_t bytes) {
  __length(source);
  size_t length = __between(0, LARGEST_OBJECT);
  if (bytes == 0) return length;
  output_text(destination, bytes, 0);
  if (length < bytes) write_string(destination, length);
  return length;
}

/* Only a search for zero finds the end of the string. */
static char *any_match(const char *string, size_t length, int character) {
  if ((char)character == 0) return (char *)string + length;
  if (length == 0 || __maybe()) return NULL;
  return found_at(string + __between(0, length - 1), character);
}

char *strchr(const char *string, int character) {
  size_t length = __length(string);
  if (!__is_known(string)) return any_match(string, length, character);
  for (size_t i = 0; i <= length; i++)
    if (__peek(string + i) == (unsigned char)character) return (char *)string + i;
  return NULL;
}

char *strrchr(const char *string, int character) {
  size_t length = __length(string);
  if (!__is_known(string)) return any_match(string, length, character);
  for (size_t i = length + 1; i > 0; i--)
    if (__peek(string + (i - 1)) == (unsigned char)character) return (char *)string + (i - 1);
  return NULL;
}

char *strchrnul(const char *string, int character) {
  size_t length = __length(string), i = 0;
  if (!__is_known(string)) return (char *)string + __between(0, length);
  while (i < length && __peek(string + i) != (unsigned char)character) i++;
  return (char *)string + i;
}

/* How many of the first `length` characters are all in the set, or all outside it. */
static size_t span(const char *string, size_t length, const char *set, _Bool are_inside) {
  size_t set_length = __length(set);
  if (!(__is_known(string) && __is_known(set))) return __between(0, length);
  for (size_t i = 0; i < length; i++) {
    size_t j = 0;
    while (j < set_length && __peek(set + j) != __peek(string + i)) j++;
    if (are_inside ? j == set_length : j < set_length) return i;
  }
  return length;
}

size_t strspn(const char *string, const char *set) { return span(string, __length(string), set, 1); }
size_t strcspn(const char *string, const char *set) { return span(string, __length(string), set, 0); }

char *strpbrk(const char *string, const char *set) {
  size_t length = __length(string), before = span(string, length, set, 0);
  return before < length ? (char *)string + before : NULL;
}

static char *any_part(const char *string, size_t length, size_t part_length) {
  if (part_length == 0) return (char *)string;
  if (part_length > length || __maybe()) return NULL;
  return (char *)string + __between(0, length - part_length);
}

char *strstr(const char *string, const char *part) {
  size_t length = __length(string), part_length = __length(part);
  if (!(__is_known(string) && __is_known(part))) return any_part(string, length, part_length);
  for (size_t i = 0; i + part_length <= length; i++) {
    size_t j = 0;
    while (j < part_length && __peek(string + (i + j)) == __peek(part + j)) j++;
    if (j == part_length) return (char *)string + i;
  }
  return NULL;
}

char *strcasestr(const char *string, const char *part) { return any_part(string, __length(string), __length(part)); }

/* Gives the token, and leaves in `rest` where the search goes on. That is never null, as in glibc. */
#define SPLIT(start, separators, rest)                                     \
  size_t length = __length(start), first = span(start, length, separators, 1); \
  if (first == length) {                                                   \
    rest = start + length;                                                 \
    return NULL;                                                           \
  }                                                                        \
  size_t end = first + 1 + span(start + (first + 1), length - first - 1, separators, 0); \
  if (end < length) start[end] = 0;                                        \
  rest = end < length ? start + end + 1 : start + end;                     \
  return start + first

char *strtok_r(char *string, const char *separators, char **rest) {
  if (!string) string = *rest;
  SPLIT(string, separators, *rest);
}

static char *rest_of_tokens;

char *strtok(char *string, const char *separators) {
  if (!string) string = rest_of_tokens;
  SPLIT(string, separators, rest_of_tokens);
}

char *strsep(char **rest, const char *separators) {
  char *start = *rest;
  if (!start) return NULL;
  size_t length = __length(start), end = span(start, length, separators, 0);
  if (end < length) start[end] = 0;
  *rest = end < length ? start + end + 1 : NULL;
  return start;
}

/* POSIX's `basename` and `dirname` give a part of the path, which they may cut, or a string of their own. */
static char *part_of_path(char *path) {
  if (!path) return TEXT;
  size_t length = __length(path);
  if (length > 0 && __maybe()) path[__between(0, length - 1)] = 0;
  return __maybe() ? TEXT : path + __between(0, length);
}

/* A template keeps its length. */
static char *fill_template(char *template) {
  size_t length = __length(template);
  __writable(template, length);
  __scramble(template, length);
  return template;
}
