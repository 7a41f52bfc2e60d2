#include <cstdint>
#include <cstdlib>

#include "frontend/input/commands.h"

// The input is tried as a whole database, and as the command of one entry.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace stratify::frontend;
  const std::string bytes(data, data + size);
  for (const std::string& json :
       {bytes, R"([{"directory": "d", "file": "f.c", "command": ")" + bytes + "\"}]"}) {
    try {
      for (const Command& command : parse_database(json, "compile_commands.json"))
        if (filter_flags(command.flags.kept).kept != command.flags.kept) std::abort();
    } catch (const stratify::InputError& error) {
      if (!std::string(error.what()).starts_with("'compile_commands.json'")) std::abort();
    }
  }
  return 0;
}
