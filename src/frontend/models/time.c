/* <time.h>. */
#include "primitives.h"

/* The members that C names, in the order of every library. */
struct calendar { int second, minute, hour, day, month, year, weekday, day_of_year, is_summer; };

/* glibc and the BSDs end the struct with the name of the zone. */
static void *write_calendar(void *destination, size_t bytes) {
  struct calendar *when = destination;
  __writable(destination, bytes);
  __scramble(destination, bytes);
  when->second = __between(0, 60);
  when->minute = __between(0, 59);
  when->hour = __between(0, 23);
  when->day = __between(1, 31);
  when->month = __between(0, 11);
  when->weekday = __between(0, 6);
  when->day_of_year = __between(0, 365);
  when->is_summer = __between(-1, 1);
  if (bytes > sizeof *when) __poke_pointer((char *)destination + (bytes - sizeof(void *)), TEXT);
  return destination;
}

#define OUT_CALENDAR(p) (ok ? (void)write_calendar(p, sizeof *(p)) : OUT(p))

/* `localtime`, `gmtime` and `ctime` share one struct, and `ctime` and `asctime` one string. */
static _Alignas(16) char kept_calendar[64];
static char kept_date[128];

static void *shared_calendar(size_t bytes) {
  if (__maybe()) return __scramble(kept_calendar, sizeof kept_calendar), NULL;
  return write_calendar(kept_calendar, bytes);
}

/* A year may have more than four digits. */
static char *shared_date(void) {
  __scramble(kept_calendar, sizeof kept_calendar);
  write_string(kept_date, __between(0, 70));
  return or_null(kept_date);
}

/* Zero also means that the text did not fit, and then the buffer may hold anything. */
static size_t write_date(char *buffer, size_t bytes) {
  output_text(buffer, bytes, 0);
  if (bytes == 0 || __maybe()) return 0;
  size_t length = __between(0, bytes - 1);
  write_string(buffer, length);
  return length;
}
