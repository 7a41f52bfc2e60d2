/* What the library models are written with. The translator gives these functions their meaning.

   A model is inlined at each call, and its checks are placed there. Its integer arithmetic is exact: a value
   is converted only when it is assigned, passed or returned. */

typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ssize_t;
typedef struct stream FILE;
#define NULL ((void*)0)
#define EOF (-1)
#define INT_MAX __INT_MAX__
#define INT_MIN (-INT_MAX - 1)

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
/* One of the strings that the model's caller does not own. */
char* __outside_string(void);
/* One of the strings of `argv`. */
char* __argument_string(void);

/* Checks that the bytes may be read, or written. */
void __readable(const void* pointer, size_t bytes);
void __writable(void* pointer, size_t bytes);
/* The length of a string, or at most `limit`; checks that it may be read that far. */
size_t __length(const char* string);
size_t __length_within(const char* string, size_t limit);

/* Writes, which check nothing. */
void __copy(void* destination, const void* source, size_t bytes);
void __copy_what_fits(void* destination, const void* source, size_t bytes);
void __fill(void* destination, unsigned char value, size_t bytes);
void __scramble(void* destination, size_t bytes);
/* Writes anything that the pointer reaches. */
void __clobber(void* pointer);
/* The bytes leave the program, and pointers among them may come back. */
void __send(const void* source, size_t bytes);

/* Checks for overflow, for division by zero, and that a value may index the tables of <ctype.h>. */
void __fits(_Bool condition);
void __divisor(long long value);
void __character(int value);

void* __allocate_on_stack(size_t bytes);
/* A new heap object, never null; and its checked release. */
void* __allocate(size_t bytes);
void __release(void* pointer);

/* The object is made before the choice to fail, so that its size is known wherever it is not null. */
static void* or_null(void* pointer) {
  if (__maybe()) pointer = NULL;
  return pointer;
}

/* Checks the model's variadic arguments against its last named parameter, a format. `__print` gives the
   length of the output. `__scan` stores through the arguments, and gives the number that it stored. */
size_t __print(const char* format);
int __scan(const char* format);
/* `__print` for arguments in a `va_list`, which are not checked. It uses the list up. */
size_t __print_list(const char* format, void* arguments);

/* Ends the program, at once or after the exit handlers and destructors. */
void __stop(void);
void __exit_normally(void);
/* The function may run at any time from now on. */
void __spawn(void* function, ...);
