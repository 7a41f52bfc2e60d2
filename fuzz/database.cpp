#include <cstdint>
#include <cstdlib>

#include "frontend/input/command_line.h"

// The input is tried as a whole database, and as the command of one entry.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace stratify::frontend;
  const std::string bytes(data, data + size);
  for (const std::string& json :
       {bytes, R"([{"directory": "d", "file": "f.c", "command": ")" + bytes + "\"}]"}) {
    try {
      for (const Entry& entry : parse_database(json, "compile_commands.json")) {
        // What is kept must hold nothing that would be set aside, such as a flag that loads a plugin.
        if (!filter_flags(read_entry(entry, {}).flags.kept).unsupported.empty()) std::abort();
      }
    } catch (const stratify::InputError& error) {
      if (!std::string(error.what()).starts_with("'") &&
          !std::string(error.what()).starts_with("cannot read '"))
        std::abort();
    }
  }
  return 0;
}
