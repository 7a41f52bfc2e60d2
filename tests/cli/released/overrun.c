int table[8];
static void put(int i) { table[i] = 1; }
int main(int argc, char **argv) {
  for (int i = 0; i < 8; i++) put(i);
  if (argc <= 8) put(argc);
}
