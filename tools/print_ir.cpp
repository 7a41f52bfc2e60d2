// Prints a program as one of the layers sees it. For developers; it is not installed.

#include <algorithm>
#include <chrono>
#include <iostream>

#include "analysis/analyze.h"
#include "frontend/load.h"
#include "ir/print.h"
#include "memory/lower.h"

namespace {

using namespace stratify;

std::string print(const std::string& stage, const Input& input) {
  const ir::SourceProgram source = frontend::load(input);
  if (stage == "source") return to_string(source);
  const ir::NumericProgram numeric = memory::lower(source);
  if (stage == "numeric") return to_string(numeric);
  const analysis::Outcome outcome =
      analysis::analyze(source, numeric, {.certify = true}, std::chrono::steady_clock::now());
  return to_string(numeric, &outcome.proof);
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() < 2 || (words[0] != "source" && words[0] != "numeric" && words[0] != "proof")) {
    std::cerr << "Usage: stratify-ir source|numeric|proof FILE... [-- compiler flags]\n"
                 "  source   what the front end makes of the C\n"
                 "  numeric  the same once memory has become numbers\n"
                 "  proof    the numeric program with the invariants that the default check finds\n";
    return 2;
  }
  const auto dashes = std::ranges::find(words, "--");
  Input input{.files = {words.begin() + 1, dashes}};
  if (dashes != words.end()) input.compiler_flags.assign(dashes + 1, words.end());
  try {
    std::cout << print(words[0], input);
  } catch (const InputError& error) {
    std::cerr << "stratify-ir: " << error.what() << '\n';
    return 2;
  }
}
