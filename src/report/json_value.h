#pragma once

#include <nlohmann/json.hpp>
#include <string>

namespace stratify::report {

using Json = nlohmann::ordered_json;

/// Always valid UTF-8: a stray byte, as in a file name, becomes U+FFFD.
inline std::string dump(const Json& value, int indent = 2) {
  return value.dump(indent, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace stratify::report
