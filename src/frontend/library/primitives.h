#pragma once

#include "frontend/library/expansion.h"

namespace stratify::frontend {

/// Whether two ranges share no byte.
ir::Expr are_apart(const ir::Expr& a, const ir::Expr& a_bytes, const ir::Expr& b, const ir::Expr& b_bytes);

/// The functions of `models/primitives.h`.
class Primitives : Part {
 public:
  using Part::Part;

  Value call(const clang::CallExpr* expr, llvm::StringRef name);
  Value any_between(const Value& low, const Value& high);
  /// The length of a string, with its checks, which are placed at `where`.
  Value measure(const Actual& string, const std::optional<ir::Expr>& limit, const clang::Expr* where);
  Value measure_wide(const Actual& string, const std::optional<ir::Expr>& limit, const clang::Expr* where);
  void check_apart(const Actual& written, const ir::Expr& written_bytes, const Actual& read,
                   const ir::Expr& read_bytes, bool may_be_same = false);
  void check_within_array(const std::optional<InnerArray>& array, const ir::Expr& place,
                          const ir::Expr& bytes);

 private:
  using Arguments = std::vector<Actual>;

  // Each gives nothing, or false, if the name is not of its kind.
  std::optional<Value> give_value(const clang::CallExpr* expr, llvm::StringRef name,
                                  const Arguments& arguments);
  std::optional<Value> allocate(llvm::StringRef name, const Arguments& arguments);
  bool check_memory(llvm::StringRef name, const Arguments& arguments);
  bool check_number(llvm::StringRef name, const Arguments& arguments);
  bool change_memory(llvm::StringRef name, const Arguments& arguments);
  bool transfer_control(llvm::StringRef name, const Arguments& arguments);

  void check_condition(const clang::CallExpr* expr, CheckKind kind);

  void check_further_strings();
  ir::CheckId release_check(const Actual& pointer);
  /// A check that is listed only as an alarm.
  ir::CheckId add_tacit(CheckKind kind, std::string claim, std::string alarm);
  llvm::ArrayRef<Actual> further_arguments() const;
};

}  // namespace stratify::frontend
