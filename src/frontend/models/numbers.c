/* <math.h>, the arithmetic of <stdlib.h>, and bit counts. Where it can, a model is a monotone expression, so that
   the range of its argument alone bounds it tightly. */
#include "primitives.h"

#define LARGEST_RESULT (sizeof(result) == sizeof(int) ? INT_MAX : sizeof(result) == sizeof(long) ? __LONG_MAX__ : __LONG_LONG_MAX__)
#define ABSOLUTE (__fits(_1 >= -LARGEST_RESULT), _1 < 0 ? -_1 : _1)

/* C leaves the order of the members open; this is the usual one. */
#define DIVIDE(name, largest)            \
  __divisor(b);                          \
  __fits(a >= -largest || b != -1);      \
  struct name result = {a / b, a % b};   \
  return result

struct int_division { int quotient, remainder; };
struct long_division { long quotient, remainder; };
struct longest_division { long long quotient, remainder; };
struct int_division div(int a, int b) { DIVIDE(int_division, INT_MAX); }
struct long_division ldiv(long a, long b) { DIVIDE(long_division, __LONG_MAX__); }
struct longest_division lldiv(long long a, long long b) { DIVIDE(longest_division, __LONG_LONG_MAX__); }
struct longest_division imaxdiv(long long a, long long b) { DIVIDE(longest_division, __LONG_LONG_MAX__); }

/* The sum of a term over the bits of an unsigned argument. */
#define SUM_4(term, x, k) (term(x, k) + term(x, (k + 1)) + term(x, (k + 2)) + term(x, (k + 3)))
#define SUM_16(term, x, k) (SUM_4(term, x, k) + SUM_4(term, x, (k + 4)) + SUM_4(term, x, (k + 8)) + SUM_4(term, x, (k + 12)))
#define SUM_32(term, x, k) (SUM_16(term, x, k) + SUM_16(term, x, (k + 16)))
#define OVER_BITS(term, x)                                  \
  __builtin_choose_expr(sizeof x <= 2, SUM_16(term, x, 0),  \
                        __builtin_choose_expr(sizeof x == 4, SUM_32(term, x, 0), SUM_32(term, x, 0) + SUM_32(term, x, 32)))
#define REACHES(x, k) (x >= 1ULL << k)
#define HAS_BIT(x, k) (x >> k & 1)
#define ZEROS_UP_TO(x, k) ((x & ((1ULL << k) - 1)) == 0 & REACHES(x, k))
#define BIT_WIDTH(x) OVER_BITS(REACHES, x)
#define ONES(x) OVER_BITS(HAS_BIT, x)
/* One more than the trailing zeros, and zero for zero. */
#define LOWEST_BIT(x) OVER_BITS(ZEROS_UP_TO, x)
#define NOT_ZERO(x) __defined(x != 0, "'{}' is not zero", "'{}' may be zero")
#define CLAMPED(value, low, high) ({ int r = value; __assume(low <= r && r <= high); r; })
#define LEADING_ZEROS(x) CLAMPED(sizeof x * 8 - BIT_WIDTH(x), 0, sizeof x * 8 - 1)
#define TRAILING_ZEROS(x) CLAMPED(LOWEST_BIT(x) - 1, 0, INT_MAX)

static int first_set(unsigned x) { return x == 0 ? 0 : CLAMPED(LOWEST_BIT(x), 1, INT_MAX); }
static int first_set_of_long(unsigned long long x) { return x == 0 ? 0 : CLAMPED(LOWEST_BIT(x), 1, INT_MAX); }

#define SWAPPED_16(x) ((x >> 8 & 255) + (x & 255) * 256)
#define SWAPPED_32(x) (SWAPPED_16((x >> 16)) + SWAPPED_16(x) * 65536UL)
#define NETWORK_ORDER(swapped, x) (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? x : swapped(x))

/* The result is NaN only where `is_defined` is false; it satisfies `bound` otherwise. The bounds leave room
   for a library whose results are not correctly rounded. */
#define BOUNDED(is_defined, bound)    \
  ({                                  \
    result x = _1, r = ANY;           \
    if (is_defined) __assume(bound);  \
    r;                                \
  })
#define IS_NUMBER(x) (x >= 0 || x < 0)
#define IS_FINITE(x) (-__DBL_MAX__ <= x && x <= __DBL_MAX__)
/* The tangent to the square root at `root * root` lies above it. */
#define UNDER_TANGENT(root) (r <= (x / (2 * root) + root / 2) * 1.000001)

/* From here on, each number is whole. A product with ALMOST_ONE is the next number toward zero. */
#define ALL_WHOLE (1 / __DBL_EPSILON__)
#define ALMOST_ONE (1 - __DBL_EPSILON__ / 2)
/* Rounds a number by what the two functions make of its magnitude. Zero, NaN and large numbers stay. */
#define ROUND(positive, negative)                       \
  if (x > 0 && x < ALL_WHOLE) return positive(x);       \
  if (x < 0 && x > -ALL_WHOLE) return -negative(-x);    \
  if (x >= ALL_WHOLE) return x;                         \
  if (x <= -ALL_WHOLE) return x;                        \
  if (x == 0) return x;                                 \
  return x
#define DOWN(x) (double)__truncate(x)
#define UP(x) (double)(__truncate((x) * ALMOST_ONE) + 1)
#define HALF_UP(x) DOWN(x + ALMOST_ONE / 2)
#define HALF_EITHER_WAY(x) (double)__between(__truncate((x + 0.5) * ALMOST_ONE), __truncate(x + ALMOST_ONE / 2))

static double toward_zero(double x) { ROUND(DOWN, DOWN); }
static double downward(double x) { ROUND(DOWN, UP); }
static double upward(double x) { ROUND(UP, DOWN); }
static double to_nearest(double x) { ROUND(HALF_UP, HALF_UP); }
static double to_even(double x) { ROUND(HALF_EITHER_WAY, HALF_EITHER_WAY); }

/* Keeps, for a relational analysis, how far the result lies from the argument. */
#define ROUNDED(rounded, below, above)                                \
  ({                                                                  \
    result r = rounded;                                               \
    if (IS_NUMBER(_1)) __assume(_1 - below <= r && r <= _1 + above);  \
    r;                                                                \
  })
#define AS_INTEGER(number)                                                             \
  ({                                                                                   \
    double r = number;                                                                 \
    -(double)LARGEST_RESULT < r && r < (double)LARGEST_RESULT ? __truncate(r) : ANY;   \
  })

/* Adding zero turns -0 into +0. */
#define MAGNITUDE(x) (x < 0 ? -x : x >= 0 ? x + 0 : x)
/* If one of the two is NaN, the other is the result. */
#define CHOICE(a, b, is_better) \
  (a is_better b ? a : b is_better a ? b : a == b ? (__maybe() ? a : b) : IS_NUMBER(a) ? a : b)

static double fraction(void) {
  double r = __any_double();
  __assume(0 <= r && r < 1);
  return r;
}

static double wave(double x) {
  double r = __any_double();
  if (IS_FINITE(x)) __assume(-1 <= r && r <= 1);
  return r;
}
