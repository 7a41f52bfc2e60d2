#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int in(void);
static void drop(int *p, int n) { if (n > 0) drop(p, n - 1); else free(p); }
int main(void) { struct { int *p; int n; } s[1]; s[0].p = malloc(4); if (!s[0].p) return 0; *s[0].p = 1; drop(s[0].p, in() & 3);
 return *s[0].p; // FAILS lifetime
}
