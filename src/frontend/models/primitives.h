/* What the library models are written with. The translator gives these functions their meaning.

   A model is inlined at each call, and its checks are placed there. Its integer arithmetic is exact: a value
   is converted only when it is assigned, passed or returned. docs/libc.md describes the files beside this
   one. */

typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ssize_t;
typedef __WCHAR_TYPE__ wchar_t;
#define NULL ((void*)0)
#define EOF (-1)
#define INT_MAX __INT_MAX__
#define INT_MIN (-INT_MAX - 1)
/* C libraries refuse an object so large that its pointers could not be subtracted. */
#define LARGEST_OBJECT __PTRDIFF_MAX__

/* Arbitrary values. */
_Bool __maybe(void);
int __any_int(void);
long __any_long(void);
long long __any_long_long(void);
unsigned __any_unsigned(void);
unsigned long __any_unsigned_long(void);
unsigned long long __any_unsigned_long_long(void);
void* __any_pointer(void);
float __any_float(void);
double __any_double(void);
long double __any_long_double(void);
long long __between(long long low, long long high);
void __assume(_Bool condition);
/* One of the strings that the model's caller does not own; and one that may lie in read-only memory. */
char* __outside_string(void);
char* __outside_constant(void);
/* Either answer is right: true where the analysis knows the bytes, so that exact code is worth its cost. */
_Bool __is_known(const void* pointer);
_Bool __same_object(const void* a, const void* b);
/* Rounds toward zero a number that fits. */
long long __truncate(double number);

/* Checks that the bytes may be read; that they are also initialised; that they may be written; and that they
   also stay within the array that the user named, if that is a member or a row. */
void __readable(const void* pointer, size_t bytes);
void __initialized(const void* pointer, size_t bytes);
void __writable(void* pointer, size_t bytes);
void __writable_text(void* pointer, size_t bytes);
/* The length of a string, or at most `limit`; checks that it may be read that far. */
size_t __length(const char* string);
size_t __length_within(const char* string, size_t limit);
size_t __wide_length(const wchar_t* string);
size_t __wide_length_within(const wchar_t* string, size_t limit);
/* Checks that two ranges share no byte; or else that they start at one place. */
void __apart(const void* a, size_t a_bytes, const void* b, size_t b_bytes);
void __apart_or_same(const void* a, size_t a_bytes, const void* b, size_t b_bytes);
/* Checks that `pointer` is an open handle, whose object has `bytes` bytes from `start`. */
void __handle(const void* pointer, const void* start, size_t bytes, const char* noun);
/* Checks for overflow, for division by zero, and that a value may index the tables of <ctype.h>. */
void __fits(_Bool condition);
void __divisor(long long value);
void __character(int value);
/* Checks of the kinds `undefined` and `unsupported`. In the words, `{}` is the first argument in the
 * condition. */
void __defined(_Bool condition, const char* claim, const char* alarm);
void __supported(_Bool condition, const char* claim, const char* alarm);

/* Reads and writes, which check nothing. */
unsigned char __peek(const void* pointer);
size_t __peek_size(const void* pointer);
void* __peek_pointer(const void* pointer);
void __poke_size(void* pointer, size_t value);
void __poke_pointer(void* pointer, const void* value);
void __copy(void* destination, const void* source, size_t bytes);
void __copy_what_fits(void* destination, const void* source, size_t bytes);
void __fill(void* destination, unsigned char value, size_t bytes);
void __scramble(void* destination, size_t bytes);
/* Writes anything that the pointer reaches. */
void __clobber(void* pointer);
/* The pointer, or those among the bytes, leave the program and may come back. */
void __expose(const void* pointer);
void __send(const void* source, size_t bytes);

/* New objects, never null. The contents of a mapping may change at any time. */
void* __allocate_on_stack(size_t bytes);
void* __allocate(size_t bytes);
void* __allocate_aligned(size_t bytes, size_t alignment);
void* __allocate_mapping(size_t bytes);
void* __allocate_read_only_mapping(size_t bytes);
/* The checked release of a heap object; the part of its check that makes a read safe; and a release with no
 * check. */
void __release(void* pointer);
void __releasable(void* pointer);
void __discard(void* pointer);

/* Check the model's further arguments, or those in a `va_list`, against its last named parameter before them:
   a format, narrow or wide. `__print` gives the length of the output, and `__print_may_fail` then tells
   whether a character may have no encoding. `__scan` stores through the arguments from an input of at most
   `limit` characters, and gives the number that it stored. */
void __check_print(const void* format);
size_t __print(const void* format);
size_t __print_list(const void* format, void* arguments);
_Bool __print_may_fail(void);
/* Says where the next print goes, so that it can check that no string that it reads lies there. */
void __print_into(void* buffer, size_t bytes);
int __scan(const void* format, size_t limit);
int __scan_list(const void* format, void* arguments);

/* The first of the model's further arguments, or null if that is no pointer; and whether it is one. */
void* __further_pointer(void);
_Bool __has_further_pointer(void);
_Bool __has_further_argument(void);
/* Checks that the further arguments are strings, up to a null pointer. */
void __further_strings(void);

/* Ends the program, at once or after the exit handlers and destructors. */
void __stop(void);
void __exit_normally(void);
/* Checks that `setjmp` filled the buffer, in a function that is still running. */
void __jump_buffer(const void* buffer);
/* The function may run at any time from now on. */
void __spawn(void* function, ...);
