/* The streams of <stdio.h>. */
#include "primitives.h"

/* A stream may use a buffer of the program's until it is closed. Its address and size come first in the stream. */
#define BUFFER_OF(stream) START_OF(stream, STREAM_KIND)
#define BUFFER_SIZE_OF(stream) (BUFFER_OF(stream) + sizeof(void *))

static char standard_input[HANDLE_BYTES];
static char standard_output[HANDLE_BYTES];
static char standard_error[HANDLE_BYTES];
#define STANDARD_INPUT (standard_input + (HANDLE_BYTES - STREAM_KIND))
#define STANDARD_OUTPUT (standard_output + (HANDLE_BYTES - STREAM_KIND))
#define STANDARD_ERROR (standard_error + (HANDLE_BYTES - STREAM_KIND))
void *stdin = STANDARD_INPUT;
void *stdout = STANDARD_OUTPUT;
void *stderr = STANDARD_ERROR;

#define IS(stream, standard) (stream == standard && __same_object(stream, standard))
static _Bool is_input_closed;
static _Bool is_output_closed;
static _Bool is_error_closed;

/* newlib keeps the standard streams here. */
struct reentrant { int error_number; void *input, *output, *error; };
static struct reentrant reentrant_state = {0, STANDARD_INPUT, STANDARD_OUTPUT, STANDARD_ERROR};
void *_impure_ptr = &reentrant_state;

static void use_buffer(void *stream) {
#if USES_setvbuf || USES_setbuf || USES_setbuffer || USES_fmemopen
  void *buffer = __peek_pointer(BUFFER_OF(stream));
  if (buffer) output(buffer, __peek_size(BUFFER_SIZE_OF(stream)), 0);
#endif
}

/* On AVR, a program makes its own streams. */
static void use_stream(void *stream) {
#ifdef __AVR__
  __readable(stream, 1);
#else
  USE_HANDLE(stream, STREAM_KIND, "stream");
#if USES_fclose || USES_freopen
  if (IS(stream, STANDARD_INPUT)) __defined(!is_input_closed, "stdin is open", "stdin may be closed");
  if (IS(stream, STANDARD_OUTPUT)) __defined(!is_output_closed, "stdout is open", "stdout may be closed");
  if (IS(stream, STANDARD_ERROR)) __defined(!is_error_closed, "stderr is open", "stderr may be closed");
#endif
  use_buffer(stream);
#endif
}

#define STREAM(p) use_stream(p)

/* For a function that takes the stream from the variable, which the program may assign. */
#define USE_STANDARD(stream) use_standard(&stream)

static void use_standard(void **variable) {
#if !defined __AVR__ && (USES_fclose || USES_freopen || USES_setvbuf || USES_setbuf || USES_setbuffer)
  use_stream(__peek_pointer(variable));
#endif
}

static void *new_stream(void *buffer, size_t bytes) {
  void *stream = NEW_HANDLE(STREAM_KIND);
#if USES_setvbuf || USES_setbuf || USES_setbuffer || USES_fmemopen
  __poke_pointer(BUFFER_OF(stream), buffer);
  __poke_size(BUFFER_SIZE_OF(stream), bytes);
#endif
  return or_null(stream);
}

#define NEW_STREAM new_stream(NULL, 0)

/* A buffer that is only read must still stay alive. */
static void *memory_stream(void *buffer, size_t bytes, const char *mode) {
  if (!buffer) return NEW_STREAM;
  if (__peek(mode) == 'r' && (__peek(mode + 1) == 0 || (__peek(mode + 1) == 'b' && __peek(mode + 2) == 0)))
    return send_bytes(buffer, bytes), new_stream(buffer, 0);
  return output(buffer, bytes, 0), new_stream(buffer, bytes);
}

static void close_stream(void *stream) {
  if (IS(stream, STANDARD_INPUT)) is_input_closed = 1;
  else if (IS(stream, STANDARD_OUTPUT)) is_output_closed = 1;
  else if (IS(stream, STANDARD_ERROR)) is_error_closed = 1;
#ifdef __AVR__
  else if (__maybe()) __clobber(stream);
#else
  else __release(START_OF(stream, STREAM_KIND));
#endif
}

int fclose(void *stream) { return use_stream(stream), close_stream(stream), __between(EOF, 0); }

void __flush_standard_streams(void) {
  if (!is_output_closed) use_buffer(STANDARD_OUTPUT);
  if (!is_error_closed) use_buffer(STANDARD_ERROR);
}

static void set_buffer(void *stream, void *buffer, size_t bytes) {
  if (buffer) output(buffer, bytes, 0);
  __poke_pointer(BUFFER_OF(stream), buffer);
  __poke_size(BUFFER_SIZE_OF(stream), bytes);
  if (buffer) SOME_OF(exit_handlers) = &__flush_standard_streams;
}

/* After a read error, what the buffer holds is not known. */
char *fgets(char *buffer, int size, void *stream) {
  use_stream(stream);
  if (size <= 0) return NULL;
  __writable_text(buffer, size);
  if (__maybe()) {
    if (__maybe()) __scramble(buffer, size - 1);
    return NULL;
  }
  return write_text(buffer, size);
}

char *gets(char *buffer) {
  USE_STANDARD(stdin);
  size_t length = __between(0, LARGEST_OBJECT);
  __writable_text(buffer, length + 1);
  write_string(buffer, length);
  return __maybe() ? buffer : NULL;
}

/* The buffer may be replaced even by a call that then fails. */
ssize_t getdelim(char **line, size_t *size, int delimiter, void *stream) {
  use_stream(stream);
  char *buffer = *line;
  if (buffer) __writable(buffer, *size);
  if (__maybe()) return -1;
  size_t room = __between(2, LARGEST_OBJECT);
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

ssize_t getline(char **line, size_t *size, void *stream) { return getdelim(line, size, '\n', stream); }

/* A last, partial item is written but not counted. */
size_t fread(void *buffer, size_t size, size_t count, void *stream) {
  use_stream(stream);
  __writable(buffer, size * count);
  if (size == 0) return 0;
  size_t items = __between(0, count);
  __scramble(buffer, size == 1 ? items : items == count ? size * count : __between(size * items, size * count));
  return items;
}

size_t fwrite(const void *buffer, size_t size, size_t count, void *stream) {
  use_stream(stream);
  send_bytes(buffer, size * count);
  return __between(0, count);
}

/* Printing to a string. `length` is that of the whole output. */
#define PRINTED(length) (length > INT_MAX ? -1 : (long long)length)

static int print_whole(char *buffer, size_t length, _Bool may_fail) {
  __writable_text(buffer, length + 1);
  if (may_fail && __maybe()) return __scramble(buffer, __between(0, length + 1)), -1;
  write_string(buffer, length);
  return PRINTED(length);
}

static int print_within(char *buffer, size_t size, size_t length, _Bool may_fail) {
  if (size > 0) __writable_text(buffer, size);
  if (may_fail && __maybe()) return size > 0 ? write_text(buffer, size), -1 : -1;
  if (size > 0) write_string(buffer, length < size ? length : size - 1);
  return PRINTED(length);
}

/* What a failed call leaves in the pointer is not specified. */
static int print_to_heap(char **result, size_t length) {
  __writable(result, sizeof *result);
  char *string = new_string(length);
  if (length > INT_MAX || __maybe()) return __maybe() ? *result = NULL, -1 : -1;
  *result = string;
  return length;
}

static int print_wide(wchar_t *buffer, size_t count, size_t length, _Bool may_fail) {
  output_wide_text(buffer, count, 0);
  if (length >= count || (may_fail && __maybe())) return -1;
  write_wide_string(buffer, length);
  return PRINTED(length);
}

#define PRINT_INTO(buffer, bytes, print, write) ({ __print_into(buffer, bytes); size_t length = print; write; })
#define PRINT_WHOLE(buffer, print) PRINT_INTO(buffer, __SIZE_MAX__, print, print_whole(buffer, length, __print_may_fail()))
#define PRINT_WITHIN(buffer, size, print) \
  PRINT_INTO(buffer, size, print, print_within(buffer, size, length, __print_may_fail()))
#define PRINT_WIDE(buffer, count, print) \
  PRINT_INTO(buffer, count, print, print_wide(buffer, count, length, __print_may_fail()))
#define FORMAT(p) __check_print(p)
#define FORMAT_OF(p, list) __print_list(p, list)
