// Compressed sparse rows: each start is within the entries, and each column within the vector.
extern int input(void);
volatile int sink;

int main(void) {
  int n = input(), capacity = input(), used = 0;
  if (n < 1 || n > 10000 || capacity < 1 || capacity > 10000) return 0;
  int start[n + 1], column[capacity], x[n];
  for (int i = 0; i < n; i++) {
    x[i] = input();
    start[i] = used;
    for (int j = 0; j < n && used < capacity; j++)
      if (input() & 1) column[used++] = j;
  }
  start[n] = used;
  for (int i = 0; i < n; i++)
    for (int k = start[i]; k < start[i + 1]; k++) sink = x[column[k]];  // HOLDS
  return 0;
}
