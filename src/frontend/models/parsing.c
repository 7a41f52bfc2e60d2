/* The conversions from strings to numbers. */
#include "primitives.h"

#define IS_BASE(base) (base == 0 || (base >= 2 && base <= 36))

/* 36 for what is no digit. */
static int digit_of(unsigned char c) {
  if (c >= '0' && c <= '9') return c - '0';
  if (c >= 'a' && c <= 'z') return c - 'a' + 10;
  return c >= 'A' && c <= 'Z' ? c - 'A' + 10 : 36;
}

static void end_anywhere(const char *string, size_t length, char **end, int base) {
  if (end && (IS_BASE(base) || __maybe())) *end = (char *)string + __between(0, length);
}

/* Leaves the number in `magnitude` and `is_negative`, and its end in `at`. It goes to `summary` where C libraries or
   locales differ: on a bad base, a byte beyond ASCII, `0b`, and `0x` without a digit. */
#define READ_INTEGER                                                                                  \
  if (!__is_known(string) || !IS_BASE(base)) goto summary;                                            \
  while (__peek(string + at) == ' ' || (__peek(string + at) >= '\t' && __peek(string + at) <= '\r')) at++; \
  is_negative = __peek(string + at) == '-';                                                           \
  if (is_negative || __peek(string + at) == '+') at++;                                                \
  radix = base == 0 ? 10 : base;                                                                      \
  if (__peek(string + at) == '0') {                                                                   \
    int mark = digit_of(__peek(string + (at + 1)));                                                   \
    if (mark == 11 && (base == 0 || base == 2)) goto summary;                                         \
    if (base == 0) radix = 8;                                                                         \
    if (mark == 33 && (base == 0 || base == 16)) {                                                    \
      if (digit_of(__peek(string + (at + 2))) >= 16) goto summary;                                    \
      radix = 16;                                                                                     \
      at += 2;                                                                                        \
    }                                                                                                 \
  }                                                                                                   \
  first = at;                                                                                         \
  for (int digit; (digit = digit_of(__peek(string + at))) < radix; at++) {                            \
    if (magnitude * radix + digit > largest) is_too_large = 1;                                        \
    else magnitude = magnitude * radix + digit;                                                       \
  }                                                                                                   \
  if (__peek(string + at) > 127) goto summary;                                                        \
  if (end) *end = (char *)string + (at == first ? 0 : at)

#define INTEGER_STATE                                  \
  size_t length = __length(string), at = 0, first;     \
  unsigned long long magnitude = 0;                    \
  _Bool is_negative, is_too_large = 0;                 \
  int radix

static long long parse_signed(const char *string, char **end, int base, long long most) {
  unsigned long long largest = most + 1;
  INTEGER_STATE;
  READ_INTEGER;
  if (is_negative) return is_too_large ? -most - 1 : (long long)-magnitude;
  return is_too_large || magnitude == largest ? most : (long long)magnitude;
summary:
  end_anywhere(string, length, end, base);
  return __between(-most - 1, most);
}

static unsigned long long parse_unsigned(const char *string, char **end, int base, unsigned long long largest) {
  INTEGER_STATE;
  READ_INTEGER;
  if (is_too_large) return largest;
  return is_negative && magnitude > 0 ? largest - magnitude + 1 : magnitude;
summary:
  end_anywhere(string, length, end, base);
  return __any_unsigned_long_long();
}

long strtol(const char *string, char **end, int base) { return parse_signed(string, end, base, __LONG_MAX__); }
long long strtoll(const char *string, char **end, int base) { return parse_signed(string, end, base, __LONG_LONG_MAX__); }

unsigned long strtoul(const char *string, char **end, int base) {
  return parse_unsigned(string, end, base, __LONG_MAX__ * 2UL + 1);
}

unsigned long long strtoull(const char *string, char **end, int base) {
  return parse_unsigned(string, end, base, __LONG_LONG_MAX__ * 2ULL + 1);
}

/* A number that does not fit gives any value. */
static long long parse_decimal(const char *string, long long most) {
  long long value = parse_signed(string, NULL, 10, most);
  return -most <= value && value < most ? value : __between(-most - 1, most);
}

int atoi(const char *string) { return parse_decimal(string, INT_MAX); }
long atol(const char *string) { return parse_decimal(string, __LONG_MAX__); }
long long atoll(const char *string) { return parse_decimal(string, __LONG_LONG_MAX__); }

#define PARSED(string, end) (end_anywhere(string, __length(string), (char **)(end), 10), ANY)
