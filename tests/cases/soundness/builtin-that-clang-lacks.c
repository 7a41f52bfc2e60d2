// It would pass for a function with no body, which has no undefined behaviour and no other effect.
int main(int argc, char **argv) {
  return __builtin_of_another_compiler(argc);  // FAILS unsupported
}
