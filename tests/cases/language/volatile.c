volatile unsigned char port;
int table[256];
int main(void) {
  int copy = port;
  return copy ? 1000 / copy : table[port];
}
