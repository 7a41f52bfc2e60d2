int main(void) {
  volatile int port = 1;
  return port > 0 ? 1000 / port : 0;  // FAILS division
}
