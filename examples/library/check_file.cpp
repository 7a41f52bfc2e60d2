// Analyses C files, and prints each loop's invariant and each check's verdict.

#include <stratify/stratify.h>

#include <iostream>

int main(int argc, char** argv) {
  stratify::Input input;
  input.files.assign(argv + 1, argv + argc);
  stratify::Options options;
  options.outputs.invariants = true;

  try {
    const stratify::Results results = stratify::analyze(input, options);
    for (const stratify::FunctionResult& function : results.functions) {
      for (const stratify::LoopResult& loop : function.loops) {
        for (const std::string& fact : loop.invariant)
          std::cout << "line " << loop.position.line << ": " << fact << '\n';
      }
    }
    for (const stratify::CheckResult& check : results.checks) {
      std::cout << "line " << check.position.line << ": " << name_of(check.kind) << ' '
                << name_of(check.verdict) << '\n';
    }
  } catch (const stratify::InputError& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
