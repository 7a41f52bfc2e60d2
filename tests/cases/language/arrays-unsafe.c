int input(void);
int grid[3][4];
struct packet { char header[4], body[8]; } packet;
int main(void) {
  int n = input(), four = 4;
  if (input()) return grid[0][four];  // FAILS bounds
  if (input()) return packet.header[four];  // FAILS bounds
  if (input()) "text"[0] = 'n';  // FAILS bounds
  if (n > 100) return 0;
  int cells[n];  // FAILS bounds
  n++;
  cells[n - 1] = 0;  // FAILS bounds
}
