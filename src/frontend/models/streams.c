/* <stdio.h>, and the input and output of POSIX. */
#include "primitives.h"

/* A stream is an object that only these models look at. */
static char standard_input, standard_output, standard_error;
FILE *stdin = (FILE *)&standard_input;
FILE *stdout = (FILE *)&standard_output;
FILE *stderr = (FILE *)&standard_error;

static void use_stream(FILE *stream) { __readable(stream, 1); }
static int zero_or_error(void) { return __between(-1, 0); }
static int count_or_error(void) { return __any_int(); }

FILE *tmpfile(void) { return or_null(__allocate(1)); }
FILE *fopen(const char *path, const char *mode) { return __length(path), __length(mode), tmpfile(); }
FILE *fdopen(int descriptor, const char *mode) { return __length(mode), tmpfile(); }
FILE *popen(const char *command, const char *mode) { return fopen(command, mode); }

int fclose(FILE *stream) {
  const char *self = (const char *)stream;
  use_stream(stream);
  if (self != &standard_input && self != &standard_output && self != &standard_error) __release(stream);
  return zero_or_error();
}

FILE *freopen(const char *path, const char *mode, FILE *stream) {
  if (path) __length(path);
  __length(mode);
  use_stream(stream);
  if (__maybe()) return stream;
  fclose(stream);
  return NULL;
}

int pclose(FILE *stream) { return fclose(stream), __any_int(); }

int fflush(FILE *stream) {
  if (stream) use_stream(stream);
  return zero_or_error();
}

int feof(FILE *stream) { return use_stream(stream), __any_int(); }
int ferror(FILE *stream) { return use_stream(stream), __any_int(); }
int fileno(FILE *stream) { return use_stream(stream), __between(-1, INT_MAX); }
void clearerr(FILE *stream) { use_stream(stream); }
void rewind(FILE *stream) { use_stream(stream); }
int fseek(FILE *stream, long offset, int origin) { return use_stream(stream), zero_or_error(); }
long ftell(FILE *stream) { return use_stream(stream), __between(-1, __LONG_MAX__); }
int remove(const char *path) { return __length(path), zero_or_error(); }
int unlink(const char *path) { return remove(path); }
int rename(const char *from, const char *to) { return __length(from), remove(to); }

void perror(const char *prefix) {
  if (prefix) __length(prefix);
}

int getchar(void) { return __between(EOF, 255); }
int fgetc(FILE *stream) { return use_stream(stream), getchar(); }
int getc(FILE *stream) { return fgetc(stream); }
int putchar(int character) { return __maybe() ? EOF : (unsigned char)character; }
int fputc(int character, FILE *stream) { return use_stream(stream), putchar(character); }
int putc(int character, FILE *stream) { return fputc(character, stream); }
int ungetc(int character, FILE *stream) { return fputc(character, stream); }
int puts(const char *string) { return __length(string), __between(EOF, INT_MAX); }
int fputs(const char *string, FILE *stream) { return use_stream(stream), puts(string); }

static void write_string(char *buffer, size_t length) {
  __scramble(buffer, length);
  __fill(buffer + length, 0, 1);
}

/* After a read error, what the buffer holds is not known. */
char *fgets(char *buffer, int size, FILE *stream) {
  use_stream(stream);
  if (size <= 0) return NULL;
  __writable(buffer, size);
  if (__maybe()) {
    if (__maybe()) __scramble(buffer, size - 1);
    return NULL;
  }
  write_string(buffer, __between(0, size - 1));
  return buffer;
}

char *gets(char *buffer) {
  size_t length = __between(0, __PTRDIFF_MAX__);
  __writable(buffer, length + 1);
  write_string(buffer, length);
  return __maybe() ? buffer : NULL;
}

/* The buffer may be replaced even by a call that then fails. */
ssize_t getdelim(char **line, size_t *size, int delimiter, FILE *stream) {
  use_stream(stream);
  char *buffer = *line;
  if (buffer) __writable(buffer, *size);
  if (__maybe()) return -1;
  size_t room = __between(2, __PTRDIFF_MAX__);
  if (buffer && __maybe()) {
    __assume(room == *size);
  } else {
    __release(buffer);
    *line = buffer = __allocate(room);
    *size = room;
  }
  if (__maybe()) {
    __scramble(buffer, __between(0, room));
    return -1;
  }
  size_t length = __between(1, room - 1);
  write_string(buffer, length);
  return length;
}

ssize_t getline(char **line, size_t *size, FILE *stream) { return getdelim(line, size, '\n', stream); }

/* A last, partial item is written but not counted. */
size_t fread(void *buffer, size_t size, size_t count, FILE *stream) {
  use_stream(stream);
  __writable(buffer, size * count);
  if (size == 0) return 0;
  size_t items = __between(0, count);
  __scramble(buffer, size == 1 ? items : items == count ? size * count : __between(size * items, size * count));
  return items;
}

size_t fwrite(const void *buffer, size_t size, size_t count, FILE *stream) {
  use_stream(stream);
  __readable(buffer, size * count);
  __send(buffer, size * count);
  return __between(0, count);
}

int printf(const char *format, ...) { return __print(format), count_or_error(); }
int fprintf(FILE *stream, const char *format, ...) { return use_stream(stream), __print(format), count_or_error(); }
int dprintf(int descriptor, const char *format, ...) { return __print(format), count_or_error(); }

static int print_whole(char *buffer, size_t length) {
  __writable(buffer, length + 1);
  write_string(buffer, length);
  return length > INT_MAX ? -1 : length;
}

static int print_within(char *buffer, size_t size, size_t length) {
  if (size > 0) {
    __writable(buffer, size);
    write_string(buffer, length < size ? length : size - 1);
  }
  return length > INT_MAX ? -1 : length;
}

int sprintf(char *buffer, const char *format, ...) { return print_whole(buffer, __print(format)); }
int snprintf(char *buffer, size_t size, const char *format, ...) { return print_within(buffer, size, __print(format)); }

int vprintf(const char *format, void *arguments) { return __print_list(format, arguments), count_or_error(); }
int vfprintf(FILE *stream, const char *format, void *arguments) { return use_stream(stream), vprintf(format, arguments); }
int vsprintf(char *buffer, const char *format, void *arguments) { return print_whole(buffer, __print_list(format, arguments)); }

int vsnprintf(char *buffer, size_t size, const char *format, void *arguments) {
  int result = print_within(buffer, size, __print_list(format, arguments));
  return __maybe() ? result : -1;
}

int scanf(const char *format, ...) { return __scan(format); }
int fscanf(FILE *stream, const char *format, ...) { return use_stream(stream), __scan(format); }
int sscanf(const char *string, const char *format, ...) { return __length(string), __scan(format); }

int open(const char *path, int flags, ...) { return __length(path), __between(-1, INT_MAX); }
int close(int descriptor) { return zero_or_error(); }
int isatty(int descriptor) { return __between(0, 1); }
long long lseek(int descriptor, long long offset, int origin) { return __between(-1, __LONG_LONG_MAX__); }

ssize_t read(int descriptor, void *buffer, size_t bytes) {
  __writable(buffer, bytes);
  ssize_t count = __between(-1, bytes > __PTRDIFF_MAX__ ? __PTRDIFF_MAX__ : bytes);
  if (count > 0) __scramble(buffer, count);
  return count;
}

ssize_t write(int descriptor, const void *buffer, size_t bytes) {
  __readable(buffer, bytes);
  __send(buffer, bytes);
  return __between(-1, bytes > __PTRDIFF_MAX__ ? __PTRDIFF_MAX__ : bytes);
}

ssize_t pread(int descriptor, void *buffer, size_t bytes, long long offset) { return read(descriptor, buffer, bytes); }

ssize_t pwrite(int descriptor, const void *buffer, size_t bytes, long long offset) {
  return write(descriptor, buffer, bytes);
}
