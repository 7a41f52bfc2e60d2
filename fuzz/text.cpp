#include "frontend/input/text.h"

#include <llvm/Support/JSON.h>

#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text = stratify::frontend::decode(std::string(data, data + size)).utf8;
  if (!llvm::json::isUTF8(text) || text.find('\r') != std::string::npos ||
      text.find('\0') != std::string::npos)
    std::abort();
  return 0;
}
