#include "frontend/input/format.h"

#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view format(reinterpret_cast<const char*>(data), size);
  for (const bool is_scan : {false, true})
    if (const auto parsed = stratify::frontend::parse_format(format, is_scan);
        parsed && parsed->directives.size() + parsed->plain_characters > size)
      std::abort();
  return 0;
}
