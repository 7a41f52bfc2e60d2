// Runs Stratify's command line once for each line of standard input, with arguments apart by tabs, and
// answers with the exit status. Loading Clang's libraries would otherwise cost more than analysing a small
// program.

#include <iostream>
#include <sstream>

#include "cli/run.h"

int main() {
  const std::atomic<bool> interrupt = false;
  for (std::string line; std::getline(std::cin, line);) {
    std::vector<std::string> arguments;
    std::istringstream words(line);
    for (std::string word; std::getline(words, word, '\t');) arguments.push_back(word);
    std::cout << static_cast<int>(stratify::cli::run(std::move(arguments), interrupt)) << '\n' << std::flush;
  }
}
