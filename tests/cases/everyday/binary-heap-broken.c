// The broken twin of binary-heap.c.
int read_int(void);
enum { CAPACITY = 31 };

static int heap[CAPACITY];
static int size;

static void push(int value) {
  int at = size++;
  while (at > 0 && heap[(at - 1) / 2] > value) {
    heap[at] = heap[(at - 1) / 2];
    at = (at - 1) / 2;
  }
  heap[at] = value;
}

static int pop(void) {
  int top = heap[0], last = heap[--size], at = 0;  // FAILS bounds
  for (int child = 1; child < size; child = 2 * at + 1) {
    if (child + 1 < size && heap[child + 1] < heap[child]) child++;
    if (last <= heap[child]) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = last;
  return top;
}

int main(void) {
  for (int command; (command = read_int()) != 0;) {
    if (command > 0 && size < CAPACITY) push(command);
    if (command < 0) pop();
  }
  return 0;
}
