// What an instrumented program calls; see instrument.py.
#pragma once

struct subject {
  int (*run)(void);
  void (*keep_globals)(void);
  int runs;
};

void keep(const void* variable, unsigned long size);
void visit_loop(int line);
void check_invariant(int conjunct, int holds);
void note_probe(int line, long value);
void note_assertion(int line, int holds);
int note_read(int line, int value);
void note_free(int line, void* pointer);
unsigned long note_length(int line, const char* string);
void note_copy(int line, char* destination, const char* source);

// Invariants are read over the mathematical integers. One that overflows 128 bits ends its run unjudged.
#define WIDE(x) _Generic((x), float: (x), double: (x), long double: (x), default: (__int128)(x))

#define PROBE(e) note_probe(__LINE__, e)
#define DEFINED(e) note_read(__LINE__, e)
#define ASSERT(e) note_assertion(__LINE__, !!(e))
#define FREE(p) note_free(__LINE__, p)
#define STRLEN(s) note_length(__LINE__, s)
#define STRCPY(d, s) note_copy(__LINE__, d, s)
