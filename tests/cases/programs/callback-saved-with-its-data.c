// A walk swaps its callback for another and back. Each is only ever given its own kind of data.
extern int input(void);

struct sink { int *total; };
typedef void visitor(void *data, int item);

static void add(void *data, int item) { *((struct sink *)data)->total = item; }
static void remember(void *data, int item) { *(long *)data = item; }

static void walk(visitor *visit, void *data) {
  visitor *saved_visit = visit;
  void *saved_data = data;
  long last = 0;
  while (input()) {
    visit(data, input());
    if (input()) visit = remember, data = &last;
    else visit = saved_visit, data = saved_data;
  }
}

int main(void) {
  int total = 0;
  struct sink sink = {&total};
  walk(add, &sink);
  return total;
}
