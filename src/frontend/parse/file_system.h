#pragma once

#include <llvm/Support/VirtualFileSystem.h>

#include <string>
#include <vector>

namespace stratify::frontend {

/// The folder of the headers that are built in. It is searched before those of the system.
inline constexpr const char* built_in_headers = "/<stratify>";

/// Shows Clang each file as UTF-8 with LF line ends, and the built-in headers.
class DecodingFileSystem : public llvm::vfs::ProxyFileSystem {
 public:
  struct Read {
    std::string path;
    bool is_legacy;
  };

  /// Relative paths start from `directory`, unless it is empty.
  explicit DecodingFileSystem(const std::string& directory);

  llvm::ErrorOr<std::unique_ptr<llvm::vfs::File>> openFileForRead(const llvm::Twine& path) override;
  llvm::ErrorOr<llvm::vfs::Status> status(const llvm::Twine& path) override;

  const std::vector<Read>& reads() const { return reads_; }
  /// Why the first file that was refused is not text, with its name; empty if none was.
  const std::string& refusal() const { return refusal_; }

 private:
  llvm::ErrorOr<std::string> read_text(const std::string& path, const llvm::vfs::Status& status);

  std::vector<Read> reads_;
  std::string refusal_;
};

}  // namespace stratify::frontend
