#include "frontend/parse/file_system.h"

#include <fmt/format.h>

#include "frontend/input/text.h"

namespace stratify::frontend {
namespace {

namespace vfs = llvm::vfs;

/// Each C library spells `assert` in its own way; this gives one call, with the user's condition.
constexpr const char* assert_header = R"(
#if __has_include_next(<assert.h>)
#include_next <assert.h>
#elif __STDC_VERSION__ >= 201112L && __STDC_VERSION__ < 202311L
#define static_assert _Static_assert
#endif
#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) __stratify_assert((__VA_ARGS__))
#endif
)";

/// Without a final line end, Clang scans the last line from its start for each column that it is asked for.
Text decode_source(llvm::StringRef bytes) {
  Text text = decode(bytes);
  if (!text.utf8.ends_with('\n')) text.utf8 += '\n';
  return text;
}

class DecodedFile : public vfs::File {
 public:
  DecodedFile(const vfs::Status& status, std::string text)
      : status_(vfs::Status::copyWithNewSize(status, text.size())), text_(std::move(text)) {}

  llvm::ErrorOr<vfs::Status> status() override { return status_; }
  llvm::ErrorOr<std::unique_ptr<llvm::MemoryBuffer>> getBuffer(const llvm::Twine& name, std::int64_t, bool,
                                                               bool) override {
    return llvm::MemoryBuffer::getMemBufferCopy(text_, name);
  }
  std::error_code close() override { return {}; }

 private:
  vfs::Status status_;
  std::string text_;
};

llvm::IntrusiveRefCntPtr<vfs::FileSystem> disk_and_built_in_headers() {
  auto headers = llvm::makeIntrusiveRefCnt<vfs::InMemoryFileSystem>();
  headers->addFile(llvm::Twine(built_in_headers) + "/assert.h", 0,
                   llvm::MemoryBuffer::getMemBuffer(assert_header));
  auto both = llvm::makeIntrusiveRefCnt<vfs::OverlayFileSystem>(vfs::createPhysicalFileSystem().release());
  both->pushOverlay(headers);
  return both;
}

}  // namespace

DecodingFileSystem::DecodingFileSystem(const std::string& directory)
    : ProxyFileSystem(disk_and_built_in_headers()) {
  if (directory.empty()) return;
  if (const std::error_code error = getUnderlyingFS().setCurrentWorkingDirectory(directory))
    refusal_ = fmt::format("cannot enter the folder '{}': {}", directory, error.message());
}

llvm::ErrorOr<std::string> DecodingFileSystem::read_text(const std::string& path, const vfs::Status& status) {
  Text text{.error = reason_to_refuse(status.getType(), status.getSize())};
  if (text.error.empty()) {
    const auto buffer = getUnderlyingFS().getBufferForFile(path);
    if (!buffer) return buffer.getError();
    text = decode_source((*buffer)->getBuffer());
  }
  if (!text.error.empty()) {
    if (refusal_.empty()) refusal_ = fmt::format("cannot read '{}': {}", path, text.error);
    return std::make_error_code(std::errc::illegal_byte_sequence);
  }
  if (!path.starts_with(built_in_headers)) reads_.push_back({path, text.is_legacy});
  return std::move(text.utf8);
}

llvm::ErrorOr<std::unique_ptr<vfs::File>> DecodingFileSystem::openFileForRead(const llvm::Twine& path) {
  const llvm::ErrorOr<vfs::Status> found = getUnderlyingFS().status(path);
  if (!found) return found.getError();
  if (found->isDirectory()) return std::make_error_code(std::errc::is_a_directory);
  llvm::ErrorOr<std::string> text = read_text(path.str(), *found);
  if (!text) return text.getError();
  return std::make_unique<DecodedFile>(*found, std::move(*text));
}

// Clang refuses a file whose size is not the one that it was told.
llvm::ErrorOr<vfs::Status> DecodingFileSystem::status(const llvm::Twine& path) {
  llvm::ErrorOr<vfs::Status> found = getUnderlyingFS().status(path);
  if (!found || !reason_to_refuse(found->getType(), found->getSize()).empty()) return found;
  const auto buffer = getUnderlyingFS().getBufferForFile(path);
  if (!buffer) return found;
  return vfs::Status::copyWithNewSize(*found, decode_source((*buffer)->getBuffer()).utf8.size());
}

}  // namespace stratify::frontend
