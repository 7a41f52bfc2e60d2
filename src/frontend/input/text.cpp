#include "frontend/input/text.h"

#include <fmt/format.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>

#include <array>
#include <optional>

#include "frontend/limits.h"
#include "stratify/results.h"

namespace stratify::frontend {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
constexpr char dos_end_of_file = '\x1A';

struct WideEncoding {
  std::size_t width;
  bool is_big_endian;
};

std::optional<WideEncoding> detect_wide(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return WideEncoding{4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return WideEncoding{4, true};
  if (bytes.starts_with("\xFF\xFE")) return WideEncoding{2, false};
  if (bytes.starts_with("\xFE\xFF")) return WideEncoding{2, true};
  // C is mostly ASCII, so UTF-16 without a mark has a zero in every other byte.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  for (const std::size_t side : {0, 1})
    if (zeros[side] > bytes.size() / 4 && zeros[1 - side] <= zeros[side] / 8)
      return WideEncoding{2, side == 0};
  return std::nullopt;
}

bool append_utf8(std::string& text, unsigned code_point) {
  std::array<char, UNI_MAX_UTF8_BYTES_PER_CODE_POINT> buffer{};
  char* end = buffer.data();
  if (!llvm::ConvertCodePointToUTF8(code_point, end)) return false;
  text.append(buffer.data(), end);
  return true;
}

std::optional<std::string> from_wide(std::string_view bytes, WideEncoding encoding) {
  if (bytes.size() % encoding.width == 1 && bytes.back() == dos_end_of_file) bytes.remove_suffix(1);
  if (bytes.size() % encoding.width != 0) return std::nullopt;
  const auto take_unit = [&] {
    unsigned unit = 0;
    for (std::size_t i = 0; i < encoding.width; ++i)
      unit =
          unit << 8 | static_cast<unsigned char>(bytes[encoding.is_big_endian ? i : encoding.width - 1 - i]);
    bytes.remove_prefix(encoding.width);
    return unit;
  };
  std::string text;
  while (!bytes.empty()) {
    unsigned code_point = take_unit();
    if (code_point >= 0xD800 && code_point < 0xDC00 && !bytes.empty()) {
      const unsigned low = take_unit();
      if (low < 0xDC00 || low > 0xDFFF) return std::nullopt;
      code_point = 0x10000 + ((code_point - 0xD800) << 10) + (low - 0xDC00);
    }
    if (!append_utf8(text, code_point)) return std::nullopt;
  }
  return text;
}

bool is_utf8(std::string_view bytes) {
  const auto* begin = reinterpret_cast<const llvm::UTF8*>(bytes.data());
  return llvm::isLegalUTF8String(&begin, begin + bytes.size()) != 0;
}

std::string from_latin1(std::string_view bytes) {
  std::string text;
  for (const char byte : bytes) append_utf8(text, static_cast<unsigned char>(byte));
  return text;
}

void normalize_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t length = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[length++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(length);
}

}  // namespace

Text decode(std::string_view bytes) {
  Text text;
  if (const std::optional<WideEncoding> wide = detect_wide(bytes)) {
    std::optional<std::string> converted = from_wide(bytes, *wide);
    if (!converted) return {.error = fmt::format("it is a binary file, or broken UTF-{}", wide->width * 8)};
    text.utf8 = std::move(*converted);
  } else {
    if (bytes.starts_with(utf8_mark)) bytes.remove_prefix(utf8_mark.size());
    text.is_legacy = !is_utf8(bytes);
    text.utf8 = text.is_legacy ? from_latin1(bytes) : std::string(bytes);
  }
  if (text.utf8.starts_with(utf8_mark)) text.utf8.erase(0, utf8_mark.size());
  if (text.utf8.find('\0') != std::string::npos) return {.error = "it is a binary file, not text"};
  normalize_line_ends(text.utf8);
  const std::size_t last = text.utf8.find_last_not_of("\x1A\n");
  const std::size_t mark = text.utf8.find(dos_end_of_file, last == std::string::npos ? 0 : last);
  if (mark != std::string::npos) text.utf8.resize(mark);
  return text;
}

std::string reason_to_refuse(llvm::sys::fs::file_type type, std::uint64_t bytes) {
  if (type == llvm::sys::fs::file_type::directory_file) return "it is a folder";
  if (type != llvm::sys::fs::file_type::regular_file) return "it is not a regular file";
  if (bytes <= limits::file_bytes) return "";
  return fmt::format("it is larger than the limit of {} MiB", limits::file_bytes >> 20);
}

std::string read_bytes(const std::string& path) {
  const auto refuse = [&](const std::string& cause) {
    return InputError(fmt::format("cannot read '{}': {}", path, cause));
  };
  llvm::sys::fs::file_status status;
  if (const std::error_code error = llvm::sys::fs::status(path, status)) throw refuse(error.message());
  if (const std::string cause = reason_to_refuse(status.type(), status.getSize()); !cause.empty())
    throw refuse(cause);
  const auto buffer = llvm::MemoryBuffer::getFile(path);
  if (!buffer) throw refuse(buffer.getError().message());
  return (*buffer)->getBuffer().str();
}

}  // namespace stratify::frontend
