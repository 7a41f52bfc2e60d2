/* Files, folders and sockets. */
#include "primitives.h"

#define PATH_BYTES 4096

static ssize_t receive(void *buffer, size_t bytes) {
  __writable(buffer, bytes);
  ssize_t count = __between(-1, bytes > LARGEST_OBJECT ? LARGEST_OBJECT : bytes);
  if (count > 0) __scramble(buffer, count);
  return count;
}

ssize_t read(int descriptor, void *buffer, size_t bytes) { return receive(buffer, bytes); }

ssize_t write(int descriptor, const void *buffer, size_t bytes) {
  send_bytes(buffer, bytes);
  return __between(-1, bytes > LARGEST_OBJECT ? LARGEST_OBJECT : bytes);
}

/* O_CREAT and O_TMPFILE take a mode. */
static int open_file(int flags, _Bool has_mode) {
#if defined __linux__ && !defined __mips__ && !defined __sparc__
  if (!has_mode) __defined(!(flags & 0x400040), "no file is created without a mode", "a file may be created without a mode");
#endif
  return __between(-1, INT_MAX);
}

int open(const char *path, int flags, ...) { return __length(path), open_file(flags, __has_further_argument()); }
int close(int descriptor) { return __between(-1, 0); }

/* With MSG_TRUNC, Linux gives the length of the whole message, and may store none of it. */
static ssize_t receive_message(void *buffer, size_t bytes, int flags) {
  enum { TRUNCATE = 0x20 };
  if (!(flags & TRUNCATE)) return receive(buffer, bytes);
  output(buffer, bytes, 0);
  return __between(-1, INT_MAX);
}

struct part { void *start; size_t bytes; };

/* Each part is checked whole. Which of its bytes a read sets is not followed. */
static ssize_t transfer_parts(const struct part *parts, size_t count, _Bool is_read) {
  size_t total = 0;
  for (size_t i = 0; i < count; i++) {
    size_t bytes = parts[i].bytes;
    if (bytes == 0) continue;
    if (is_read) output(parts[i].start, bytes, 0);
    else send_bytes(parts[i].start, bytes);
    total = total + bytes > LARGEST_OBJECT ? LARGEST_OBJECT : total + bytes;
  }
  return __between(-1, total);
}

#define READ_PARTS(parts, count) transfer_parts((const struct part *)(parts), count, 1)
#define WRITE_PARTS(parts, count) transfer_parts((const struct part *)(parts), count, 0)

/* A request of Linux's holds the size of its argument, except the oldest ones. */
static int control_device(unsigned long request, void *argument, _Bool is_pointer) {
  size_t bytes = request >> 16 & 0x3fff;
  _Bool is_output = request >> 31 & 1, is_known = request >> 30 & 3;
#if defined __linux__ && !defined __mips__ && !defined __powerpc__ && !defined __sparc__
  switch (request) {
    case 0x541B: case 0x5411: case 0x5415: case 0x540F: case 0x8905:  /* FIONREAD, TIOCOUTQ, TIOCMGET, TIOCGPGRP, SIOCATMARK */
      is_output = 1;
    case 0x5421: case 0x5452: case 0x5416: case 0x5417: case 0x5418: case 0x5410:  /* FIONBIO, FIOASYNC, TIOCM*, TIOCSPGRP */
      bytes = sizeof(int), is_known = 1;
      break;
    case 0x5413:  /* TIOCGWINSZ */
      is_output = 1;
    case 0x5414:
      bytes = 4 * sizeof(short), is_known = 1;
  }
#else
  is_known = 0;
#endif
  if (!is_pointer) return __between(-1, INT_MAX);
  __supported(is_known, "the request is known", "what the request does with its pointer is not known: wrap the call in a function with a contract");
  if (!is_known) return __clobber(argument), __between(-1, INT_MAX);
  if (is_output) __writable(argument, bytes);
  else __readable(argument, bytes);
  /* A struct may hold pointers to more buffers. */
  if (bytes > sizeof(void *)) __clobber(argument);
  if (__maybe()) return is_output && __maybe() ? __scramble(argument, bytes), -1 : -1;
  if (is_output) __scramble(argument, bytes);
  return NATURAL;
}

/* F_GETLK and its kin take a lock, which is two offsets and three small numbers. */
static int control_file(int command, void *argument, _Bool is_pointer) {
  enum { LOCK_BYTES = 3 * sizeof(long) + sizeof(int) };
  _Bool is_query = command == 5 || command == 12 || command == 36;
  _Bool is_lock = is_query || command == 6 || command == 7 || command == 13 || command == 14 || command == 37 || command == 38;
  if (is_pointer) {
    __supported(is_lock, "the command is known", "what the command does with its pointer is not known: wrap the call in a function with a contract");
    __readable(argument, LOCK_BYTES);
    if (is_query || !is_lock) __clobber(argument);
  }
  return __between(-INT_MAX, INT_MAX);
}

static char *current_folder(char *buffer, size_t bytes) {
  if (!buffer) return or_null(bytes == 0 ? NEW_TEXT : write_text(__allocate(bytes), bytes));
  output_text(buffer, bytes, 0);
  return bytes == 0 || __maybe() ? NULL : write_text(buffer, bytes);
}

static char *resolved_path(char *buffer) {
  return buffer ? current_folder(buffer, PATH_BYTES) : or_null(new_string(__between(1, PATH_BYTES - 1)));
}

/* The entry that was read last lies at the start of its folder's object. */
#define FOLDER(p) USE_HANDLE(p, FOLDER_KIND, "folder")
#define NEW_FOLDER or_null(NEW_HANDLE(FOLDER_KIND))

/* An answer of `getaddrinfo`, in the layout of glibc and musl, with room for an address of IPv6. */
struct address_answer { int flags, family, type, protocol; unsigned length; void *address; char *name; void *next; char room[28]; };

#define ANSWER_BYTES (__builtin_offsetof(struct address_answer, room) + 28)

static int new_addresses(void **list) {
  __writable(list, sizeof *list);
  if (__maybe()) return some_truth();
  void *next = NULL;
  do {
    struct address_answer *answer = __allocate(ANSWER_BYTES);
    __scramble(answer, ANSWER_BYTES);
    answer->length = __between(0, sizeof answer->room);
    answer->address = answer->room;
    answer->name = or_null(TEXT);
    answer->next = next;
    next = answer;
  } while (__maybe());
  *list = next;
  return 0;
}

static void free_addresses(void *list) {
  void *rest = list ? (__releasable(list), __peek_pointer(&((struct address_answer *)list)->next)) : NULL;
  __release(list);
  while (rest) {
    void *answer = rest;
    rest = __peek_pointer(&((struct address_answer *)answer)->next);
    __discard(answer);
  }
}

struct watched { int descriptor; short events, happened; };

/* Each entry's answer is set, and its other members stay. */
static int poll_events(void *entries, size_t count) {
  struct watched *list = entries;
  __writable(entries, saturated(count, sizeof *list));
  if (count > 0) {
    struct watched *any = list + __between(0, count - 1);
    if (any->descriptor >= 0) (void)any->events;
  }
  if (__maybe()) {
    for (size_t i = 0; i < count; i++) __scramble(&list[i].happened, sizeof list->happened);
    return __between(-1, count > INT_MAX ? INT_MAX : count);
  }
  return -1;
}

static int receive_items(void *items, int most, size_t size) {
  __writable(items, most * size);
  int count = __between(-1, most);
  if (count > 0) __scramble(items, count * size);
  return count;
}

/* What is written has at most 15 characters for IPv4, and 45 for IPv6. */
static char *address_text(int family, const void *address, char *buffer, size_t bytes) {
  size_t most = family == 2 ? 16 : 46;
  __initialized(address, family == 2 ? 4 : 16);
  __writable_text(buffer, bytes);
  return bytes == 0 || __maybe() ? NULL : write_text(buffer, bytes < most ? bytes : most);
}

/* Calls `visit` on any paths, with a record and a level of the walk's. */
static int walk_tree(int (*visit)(const char *, const void *, int, void *)) {
  static _Alignas(16) char record[256];
  static int level[2];
  while (__maybe()) {
    __scramble(record, sizeof record);
    __scramble(level, sizeof level);
    int answer = visit(TEXT, record, __between(0, 6), level);
    if (answer != 0 && __maybe()) return answer;
  }
  return __between(-1, 0);
}

/* A list of any number of strings that the library keeps, with a null pointer after them. */
static char **new_strings(size_t count) {
  char **list = __allocate((count + 1) * sizeof *list);
  for (size_t i = 0; i < count; i++) __poke_pointer(list + i, TEXT);
  __poke_pointer(list + count, NULL);
  return list;
}

#define ANY_COUNT __between(0, LARGEST_OBJECT / sizeof(void *) - 1)

static char **new_host_addresses(void) {
  size_t count = __between(1, 64);
  char **list = __allocate((count + 1) * sizeof *list);
  for (size_t i = 0; i < count; i++) {
    void *address = __allocate(4);
    __scramble(address, 4);
    __poke_pointer(list + i, address);
  }
  __poke_pointer(list + count, NULL);
  return list;
}

#define OUT_DESCRIPTORS(p) (OUTS(p, 2), ok ? (p)[0] = NATURAL, (p)[1] = NATURAL : 0)
/* The kernel reads and writes whole words of a set. */
#define SET_BYTES(count) ((count) > 0 ? ((count) + (8 * sizeof(long) - 1)) / (8 * sizeof(long)) * sizeof(long) : 0)
#define OUT_SELECTED(p, count) (output(p, SET_BYTES(count), 0), __initialized(p, SET_BYTES(count)))

/* The family of an address is read; of IPv4, the port and the host too. An option starts with a number. */
static void use_address(const void *address, size_t bytes) {
  __readable(address, bytes);
  if (bytes < 8) return;
  __initialized(address, 2);
  if (__peek(address) + __peek((const char *)address + 1) == 2) __initialized(address, 8);
}

#define ADDRESS(p, bytes) use_address(p, bytes)
#define OPTION(p, bytes) (__readable(p, bytes), __initialized(p, (bytes) > 0))
