#include "frontend/contracts/annotations.h"

#include <fmt/format.h>

#include "frontend/translate/assertions.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/locals.h"

namespace stratify::frontend {

bool Annotations::run(const clang::CallExpr* expr) {
  const llvm::StringRef name = callee_name(expr);
  if (name != "__stratify_annotation" && name != "__stratify_requires") return false;
  run_clause(expr, false);
  return true;
}

void Annotations::run_clause(const clang::CallExpr* expr, bool is_assumed) {
  const auto* number = dyn_cast<clang::IntegerLiteral>(expr->getArg(0));
  if (number == nullptr || number->getValue().uge(unit_.annotations.size())) return;
  const Annotation& annotation = unit_.annotations[number->getValue().getZExtValue()];
  const auto report = [&](std::string_view remark) {
    program_.assume(fmt::format("{}: the annotation '{}' {}", unit_.file_and_line(annotation.begin),
                                annotation.text, remark));
  };
  const clang::Expr* condition = expr->getArg(1);
  annotation_ = &annotation;
  if (!is_logical(condition)) {
    report("is not understood, and is ignored");
  } else if (callee_name(expr) == "__stratify_annotation") {
    assertions().assert_condition(condition, site(expr), annotation.text);
  } else if (is_assumed) {
    report(fmt::format("is assumed when '{}' is called from outside", function_->getName().str()));
    body_.assume(expressions().test(condition));
  } else if (!linker_.is_entry(function_)) {
    report("is not on an entry point, and is ignored");
  }
  annotation_ = nullptr;
}

void Annotations::assume_preconditions(const std::vector<Value>& arguments) {
  for (const auto& [parameter, argument] : llvm::zip(function_->parameters(), arguments)) {
    const clang::QualType type = parameter->getType();
    locals().bind(parameter, is_aggregate(context_, type) ? Place{.type = type, .address = argument.expr}
                                                          : Place{.type = type, .variable = argument});
  }
  for (const clang::Stmt* statement : function_->getBody()->children()) {
    if (callee_name(statement) != "__stratify_requires") return;
    run_clause(clang::cast<clang::CallExpr>(statement), true);
  }
}

}  // namespace stratify::frontend
