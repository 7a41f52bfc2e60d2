#include "frontend/contracts/annotations.h"

#include <fmt/format.h>

#include "frontend/library/primitives.h"
#include "frontend/translate/assertions.h"
#include "frontend/translate/expressions.h"

namespace stratify::frontend {

std::optional<Value> Annotations::run(const clang::CallExpr* expr) {
  const llvm::StringRef name = callee_name(expr);
  if (name == "__stratify_strlen" && only_check_)
    return primitives().measure({expressions().value(expr->getArg(1))}, std::nullopt, expr);
  if (name != "__stratify_annotation") return std::nullopt;
  run_assertion(expr);
  return Value();
}

void Annotations::enter_clause(const Annotation& annotation, ir::CheckId check) {
  annotation_ = &annotation;
  only_check_ = check;
}

void Annotations::run_assertion(const clang::CallExpr* expr) {
  const auto* number = dyn_cast<clang::IntegerLiteral>(expr->getArg(0));
  if (number == nullptr || number->getValue().uge(unit_.annotations.size())) return;
  annotation_ = &unit_.annotations[number->getValue().getZExtValue()];
  if (is_logical(expr->getArg(1))) {
    assertions().assert_condition(expr->getArg(1), site(expr), annotation_->text);
  } else {
    program_.assume(fmt::format("{}: the annotation '{}' is not understood, and is ignored",
                                unit_.file_and_line(annotation_->begin), annotation_->text));
  }
  annotation_ = nullptr;
}

}  // namespace stratify::frontend
