/* <math.h>, the arithmetic of <stdlib.h>, and the compiler's bit counts. */
#include "primitives.h"

#define ABSOLUTE(type, name, largest) \
  type name(type x) {                 \
    __fits(x >= -largest);            \
    return x < 0 ? -x : x;            \
  }
ABSOLUTE(int, abs, INT_MAX)
ABSOLUTE(long, labs, __LONG_MAX__)
ABSOLUTE(long long, llabs, __LONG_LONG_MAX__)
ABSOLUTE(__INTMAX_TYPE__, imaxabs, __INTMAX_MAX__)

/* C leaves the order of the members open; this is the usual one. */
#define DIVIDE(type, name, largest)                 \
  struct name { type quotient, remainder; };        \
  struct name name(type a, type b) {                \
    __divisor(b);                                   \
    __fits(a >= -largest || b != -1);               \
    struct name result = {a / b, a % b};            \
    return result;                                  \
  }
DIVIDE(int, div, INT_MAX)
DIVIDE(long, ldiv, __LONG_MAX__)
DIVIDE(long long, lldiv, __LONG_LONG_MAX__)
DIVIDE(__INTMAX_TYPE__, imaxdiv, __INTMAX_MAX__)

#define BIT_COUNTS(type, suffix)                                                                              \
  int __builtin_popcount##suffix(type x) { return __between(0, sizeof x * 8); }                               \
  int __builtin_parity##suffix(type x) { return __between(0, 1); }                                            \
  int __builtin_clz##suffix(type x) { return x == 0 ? __any_int() : __between(0, sizeof x * 8 - 1); }         \
  int __builtin_ctz##suffix(type x) { return x == 0 ? __any_int() : __between(0, sizeof x * 8 - 1); }         \
  int ffs##suffix(type x) { return x == 0 ? 0 : __between(1, sizeof x * 8); }
BIT_COUNTS(unsigned, )
BIT_COUNTS(unsigned long, l)
BIT_COUNTS(unsigned long long, ll)

/* The result is NaN only where `is_defined` is false; it satisfies `bound` otherwise. The bounds leave room
   for a library whose results are not correctly rounded. */
#define BOUNDED_AS(type, any, name, is_defined, bound) \
  type name(type x) {                                  \
    type r = any();                                    \
    if (is_defined) __assume(bound);                   \
    return r;                                          \
  }
#define BOUNDED(name, is_defined, bound)                    \
  BOUNDED_AS(double, __any_double, name, is_defined, bound) \
  BOUNDED_AS(float, __any_float, name##f, is_defined, bound) \
  BOUNDED_AS(long double, __any_long_double, name##l, 0, 1)
#define IS_NUMBER (x >= 0 || x < 0)
#define IS_FINITE (-__DBL_MAX__ <= x && x <= __DBL_MAX__)

BOUNDED(sin, IS_FINITE, -1 <= r && r <= 1)
BOUNDED(cos, IS_FINITE, -1 <= r && r <= 1)
BOUNDED(tanh, IS_NUMBER, -1 <= r && r <= 1)
BOUNDED(erf, IS_NUMBER, -1 <= r && r <= 1)
BOUNDED(atan, IS_NUMBER, -1.6f <= r && r <= 1.6f)
BOUNDED(asin, -1 <= x && x <= 1, -1.6f <= r && r <= 1.6f)
BOUNDED(acos, -1 <= x && x <= 1, 0 <= r && r <= 3.2f)
BOUNDED(sqrt, x >= 0, r >= 0 && r <= (x < 1 ? 1 : x))
BOUNDED(exp, IS_NUMBER, r >= 0 && (x > 0 || r <= 1))
BOUNDED(exp2, IS_NUMBER, r >= 0 && (x > 0 || r <= 1))
BOUNDED(cosh, IS_NUMBER, r >= 1)
BOUNDED(log, x > 0 && x <= __DBL_MAX__, (x < 1 ? -745 : 0) <= r && r <= 710)
BOUNDED(log2, x > 0 && x <= __DBL_MAX__, (x < 1 ? -1075 : 0) <= r && r <= 1025)
BOUNDED(log10, x > 0 && x <= __DBL_MAX__, (x < 1 ? -324 : 0) <= r && r <= 309)
BOUNDED(floor, IS_NUMBER, (x < 0 ? x - 1 : 0) <= r && x - 1 <= r && r <= x)
BOUNDED(ceil, IS_NUMBER, x <= r && r <= x + 1)
BOUNDED(trunc, IS_NUMBER, (x < 0 ? x : 0) <= r && r <= (x < 0 ? 0 : x))
BOUNDED(round, IS_NUMBER, (x < 0 ? x - 1 : 0) <= r && r <= x + 1)
BOUNDED(rint, IS_NUMBER, (x < 0 ? x - 1 : 0) <= r && r <= x + 1)
BOUNDED(nearbyint, IS_NUMBER, (x < 0 ? x - 1 : 0) <= r && r <= x + 1)
BOUNDED(tan, 0, 1)
BOUNDED(sinh, 0, 1)
BOUNDED(cbrt, 0, 1)
BOUNDED(expm1, 0, 1)
BOUNDED(log1p, 0, 1)

/* Adding zero turns -0 into +0. */
#define OTHERS(type, any, s)                                                    \
  type fabs##s(type x) { return x < 0 ? -x : x + 0; }                           \
  type fmin##s(type x, type y) { return x < y ? x : y < x ? y : __maybe() ? x : y; } \
  type fmax##s(type x, type y) { return x > y ? x : y > x ? y : __maybe() ? x : y; } \
  type copysign##s(type x, type y) { return __maybe() ? x : -x; }               \
  type pow##s(type x, type y) {                                                 \
    type r = any();                                                             \
    if (x > 0 && (y >= 0 || y < 0)) __assume(r >= 0);                           \
    return r;                                                                   \
  }                                                                             \
  type hypot##s(type x, type y) { return any(); }                               \
  type ldexp##s(type x, int exponent) { return any(); }                         \
  type modf##s(type x, type *whole) { return *whole = any(), any(); }           \
  type frexp##s(type x, int *exponent) { return *exponent = __between(-16500, 16500), any(); } \
  type atan2##s(type y, type x) {                                               \
    type r = any();                                                             \
    if (IS_NUMBER && (y >= 0 || y < 0)) __assume(-3.2f <= r && r <= 3.2f);      \
    return r;                                                                   \
  }                                                                             \
  type fmod##s(type x, type y) {                                                \
    type r = any();                                                             \
    if (IS_FINITE && y > 0) __assume((x < 0 ? -y : 0) <= r && r < y);           \
    return r;                                                                   \
  }
OTHERS(double, __any_double, )
OTHERS(float, __any_float, f)
OTHERS(long double, __any_long_double, l)
