static int share(int parts, int weights[parts--]) {
  return 10 / parts;  // FAILS division
}

int choice(void);

int main(void) {
  int weights[1] = {1};
  if (choice()) return share(1, weights);
  return *({ int inner = 1; &inner; });  // FAILS lifetime
}
