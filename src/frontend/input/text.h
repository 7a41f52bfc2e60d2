#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace llvm::sys::fs {
enum class file_type;
}

namespace stratify::frontend {

struct Text {
  std::string utf8;   ///< Without a byte-order mark; lines end in LF.
  std::string error;  ///< Why the bytes are not text, if they are not.
  /// The bytes were in a legacy code page, and each was read as the Latin-1 character of the same value.
  bool is_legacy = false;
};

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else a legacy code page.
Text decode(std::string_view bytes);

/// Empty for a regular file within the size limit.
std::string reason_to_refuse(llvm::sys::fs::file_type type, std::uint64_t bytes);

/// The bytes of a file. Throws `InputError` if it is refused or cannot be read.
std::string read_bytes(const std::string& path);

}  // namespace stratify::frontend
