#pragma once

#include <memory>

#include "values/code/code.h"

namespace stratify::values {

/// What belongs to one function.
struct Members {
  std::vector<VarId> variables;
  std::vector<ir::ObjectId> locals;
  std::vector<ir::LoopId> loops;
};

/// The functions of a program, each compiled when it is first needed.
class Library {
 public:
  Library(const ir::SourceProgram& source, Origins& origins);

  const Code& operator[](ir::FunctionId function);
  /// The place of a variable among those of its function.
  VarId rank(VarId variable) const { return ranks_[variable]; }
  /// Of a local or heap object, if all its instances have one size.
  std::optional<Wide> constant_size(ir::ObjectId object) const {
    return sizes_[object].is_point() ? std::optional(sizes_[object].low()) : std::nullopt;
  }
  /// Whether some function calls `setjmp`, and whether one starts a thread or a handler.
  bool has_resume() const { return has_resume_; }
  bool has_threads() const { return has_threads_; }

 private:
  const ir::SourceProgram& source_;
  Origins& origins_;
  std::vector<VarId> ranks_;
  std::vector<Members> members_;
  std::vector<std::unique_ptr<Code>> codes_;
  std::vector<Ints> sizes_;
  bool has_resume_ = false;
  bool has_threads_ = false;
};

}  // namespace stratify::values
