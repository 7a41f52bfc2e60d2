/* <string.h>, <strings.h> and <ctype.h>, and the conversions from strings of <stdlib.h>. */
#include "primitives.h"

size_t strlen(const char *string) { return __length(string); }
size_t strnlen(const char *string, size_t limit) { return __length_within(string, limit); }

char *stpcpy(char *destination, const char *source) {
  size_t length = __length(source);
  __writable(destination, length + 1);
  __copy(destination, source, length);
  destination[length] = 0;
  return destination + length;
}

char *strcpy(char *destination, const char *source) {
  stpcpy(destination, source);
  return destination;
}

char *strncpy(char *destination, const char *source, size_t bytes) {
  size_t length = __length_within(source, bytes);
  __writable(destination, bytes);
  __copy(destination, source, length);
  if (length < bytes) __fill(destination + length, 0, bytes - length);
  return destination;
}

char *strcat(char *destination, const char *source) {
  stpcpy(destination + __length(destination), source);
  return destination;
}

char *strncat(char *destination, const char *source, size_t limit) {
  size_t start = __length(destination);
  size_t length = __length_within(source, limit);
  __writable(destination + start, length + 1);
  __copy(destination + start, source, length);
  destination[start + length] = 0;
  return destination;
}

static char *duplicate(const char *string, size_t length) {
  char *copy = __allocate(length + 1);
  __copy(copy, string, length);
  __fill(copy + length, 0, 1);
  return or_null(copy);
}

char *strdup(const char *string) { return duplicate(string, __length(string)); }
char *strndup(const char *string, size_t limit) { return duplicate(string, __length_within(string, limit)); }

int strcmp(const char *a, const char *b) {
  size_t a_length = __length(a);
  size_t b_length = __length(b);
  int order = __any_int();
  __assume(order != 0 || a_length == b_length);
  return order;
}

int strncmp(const char *a, const char *b, size_t limit) {
  size_t a_length = __length_within(a, limit);
  size_t b_length = __length_within(b, limit);
  int order = __any_int();
  __assume(order != 0 || a_length == b_length);
  return order;
}

int strcasecmp(const char *a, const char *b) { return strcmp(a, b); }
int strncasecmp(const char *a, const char *b, size_t limit) { return strncmp(a, b, limit); }

int strcoll(const char *a, const char *b) {
  __length(a);
  __length(b);
  return __any_int();
}

/* Only a search for zero finds the end of the string. */
char *strchr(const char *string, int character) {
  size_t length = __length(string);
  if ((char)character == 0) return (char *)string + length;
  if (length == 0 || __maybe()) return NULL;
  return (char *)string + __between(0, length - 1);
}

char *strrchr(const char *string, int character) { return strchr(string, character); }

char *strpbrk(const char *string, const char *set) {
  __length(set);
  return strchr(string, 1);
}

char *strstr(const char *string, const char *part) {
  size_t length = __length(string);
  size_t part_length = __length(part);
  if (part_length > length || __maybe()) return NULL;
  return (char *)string + __between(0, length - part_length);
}

size_t strspn(const char *string, const char *set) {
  __length(set);
  return __between(0, __length(string));
}

size_t strcspn(const char *string, const char *set) { return strspn(string, set); }

char *strtok_r(char *string, const char *separators, char **rest) {
  char *start = string ? string : *rest;
  size_t length = __length(start);
  __length(separators);
  if (length == 0 || __maybe()) {
    *rest = start + length;
    return NULL;
  }
  size_t first = __between(0, length - 1);
  size_t end = __between(first + 1, length);
  if (end < length) start[end] = 0;
  *rest = end < length ? start + end + 1 : start + end;
  return start + first;
}

char *strtok(char *string, const char *separators) {
  static char *rest;
  return strtok_r(string, separators, &rest);
}

char *strerror(int number) { return __outside_string(); }

static void parse_number(const char *string, char **end, int base) {
  size_t length = __length(string);
  if ((base < 0 || base == 1 || base > 36) && __maybe()) return;
  if (end) *end = (char *)string + __between(0, length);
}

#define PARSER(type, name, any, radix, ...)                  \
  type name(const char *string, char **end, ##__VA_ARGS__) { \
    parse_number(string, end, radix);                        \
    return any();                                            \
  }
PARSER(long, strtol, __any_long, base, int base)
PARSER(long long, strtoll, __any_long_long, base, int base)
PARSER(unsigned long, strtoul, __any_unsigned_long, base, int base)
PARSER(unsigned long long, strtoull, __any_unsigned_long_long, base, int base)
PARSER(float, strtof, __any_float, 10)
PARSER(double, strtod, __any_double, 10)
PARSER(long double, strtold, __any_long_double, 10)

int atoi(const char *string) { return __length(string), __any_int(); }
long atol(const char *string) { return __length(string), __any_long(); }
long long atoll(const char *string) { return __length(string), __any_long_long(); }
double atof(const char *string) { return __length(string), __any_double(); }

static int some_truth(void) {
  int truth = __any_int();
  __assume(truth != 0);
  return truth;
}

/* Digits are the same in every locale. Beyond ASCII, the other classes are not. */
#define CLASS(name, is_member) \
  int name(int c) { return __character(c), (is_member) ? some_truth() : 0; }
#define LOCAL_CLASS(name, is_member) \
  int name(int c) { return __character(c), c < EOF || c > 127 ? __any_int() : (is_member) ? some_truth() : 0; }
#define WITHIN(low, high) (low <= c && c <= high)
CLASS(isdigit, WITHIN('0', '9'))
CLASS(isxdigit, WITHIN('0', '9') || WITHIN('A', 'F') || WITHIN('a', 'f'))
LOCAL_CLASS(isupper, WITHIN('A', 'Z'))
LOCAL_CLASS(islower, WITHIN('a', 'z'))
LOCAL_CLASS(isalpha, WITHIN('A', 'Z') || WITHIN('a', 'z'))
LOCAL_CLASS(isalnum, WITHIN('0', '9') || WITHIN('A', 'Z') || WITHIN('a', 'z'))
LOCAL_CLASS(isspace, WITHIN('\t', '\r') || c == ' ')
LOCAL_CLASS(isblank, c == '\t' || c == ' ')
LOCAL_CLASS(iscntrl, WITHIN(0, 31) || c == 127)
LOCAL_CLASS(isprint, WITHIN(' ', '~'))
LOCAL_CLASS(isgraph, WITHIN('!', '~'))
LOCAL_CLASS(ispunct, WITHIN('!', '/') || WITHIN(':', '@') || WITHIN('[', '`') || WITHIN('{', '~'))
int isascii(int c) { return WITHIN(0, 127) ? some_truth() : 0; }

/* Turkish locales map I and i out of ASCII. */
static int change_case(int c, int first, int last, int dotted, int distance) {
  __character(c);
  if (c < EOF) return __between(-128, 255);
  if (c > 127) return __between(1, 255);
  if (c == dotted) return __between('I', 255);
  return first <= c && c <= last ? c + distance : c;
}

int tolower(int c) { return change_case(c, 'A', 'Z', 'I', 'a' - 'A'); }
int toupper(int c) { return change_case(c, 'a', 'z', 'i', 'A' - 'a'); }
