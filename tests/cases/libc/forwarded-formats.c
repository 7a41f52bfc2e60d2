#include <stdarg.h>
#include <stdio.h>
int input(void);
static char line[24];
static void log_list(const char *format, va_list list) { vfprintf(stderr, format, list); }
static void log_line(int level, const char *format, ...) {
  va_list list;
  va_start(list, format);
  if (level > 0) log_list(format, list);
  va_end(list);
}
static int compose(const char *format, ...) {
  va_list list;
  va_start(list, format);
  int length = vsprintf(line, format, list);
  va_end(list);
  return length;
}
static int parse(const char *text, const char *format, ...) {
  va_list list;
  va_start(list, format);
  int count = vsscanf(text, format, list);
  va_end(list);
  return count;
}
static const char *const styles[] = {"%d\n", "%x\n", "none\n"};
static void show(const char *format, const char *name) { printf(format, name); }
int main(void) {
  static char rows[][8] = {"%5.1f\n"};
  char word[8] = "";
  log_line(1, "start\n");
  log_line(input(), "%s is %d, %s\n", "state", 3, "now");
  line[compose("%s=%d", "channel", input())] = '\n';
  parse("12 ab", "%*d %7s", word);
  unsigned style = input();
  if (style < 3) printf(styles[style], 7);
  printf(rows[0], 1.5);
  show("[%s]", "a"), show("<%8s>", "b");
  printf("%2$s %1$d\n", 1, "two");
}
