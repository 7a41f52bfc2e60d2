#include "frontend/library/formats.h"

#include <clang/AST/Attr.h>
#include <fmt/format.h>

#include "frontend/library/expansion.h"
#include "frontend/library/primitives.h"
#include "frontend/library/variadic.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/calls.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/expressions.h"

namespace stratify::frontend {

using ir::Expr;

std::optional<Value> Formats::primitive(const clang::CallExpr* expr, llvm::StringRef name) {
  if (name == "__print_may_fail") return may_fail_.value_or(Expr());
  if (name == "__print_into") {
    const std::vector<Actual> arguments = calls().evaluate_arguments(expr);
    destination_.emplace(Actual{arguments[0].value, nullptr, text(arguments[0].source)},
                         arguments[1].value.expr);
    return Value();
  }
  const bool is_scan = name.starts_with("__scan");
  if (!is_scan && !name.starts_with("__print") && name != "__check_print") return std::nullopt;
  const Use use = use_in_model(expr, is_scan);
  if (name.ends_with("_list")) {
    const clang::Expr* list = expr->getArg(1);
    return use_description(use, variadic().use_up_list({expressions().value(list), list}));
  }
  const Value limit = is_scan ? expressions().value(expr->getArg(1)) : Value();
  if (model_call_->further_arguments) return use_description(use, *model_call_->further_arguments);
  return is_scan ? scan(use, limit) : print(use, name == "__print");
}

Formats::Use Formats::use_in_model(const clang::CallExpr* expr, bool is_scan) {
  const clang::Expr* format = expr->getArg(0);
  Actual given = model_call_->arguments[*model_call_->origin(format)];
  given.value = expressions().value(format);
  return {model_call_->unit,
          std::move(given),
          llvm::ArrayRef(model_call_->arguments).drop_front(function_->getNumParams()),
          expr,
          is_scan,
          bytes_of(format->IgnoreParenImpCasts()->getType()->getPointeeType()) > 1};
}

// Such a function may have conversions of its own, so only a format that is certain and valid is checked.
void Formats::check_declared(const clang::CallExpr* expr, llvm::ArrayRef<Actual> arguments) {
  const auto* attribute = expr->getDirectCallee()->getAttr<clang::FormatAttr>();
  if (attribute == nullptr || attribute->getFirstArg() == 0 ||
      std::cmp_greater(attribute->getFirstArg(), arguments.size() + 1))
    return;
  const llvm::StringRef family = attribute->getType()->getName();
  if (!family.contains("printf") && !family.contains("scanf")) return;
  std::vector<Actual> named(arguments.begin(), arguments.end());
  for (Actual& argument : named) argument.text = text(argument.source);
  const Use use{&unit_, named[attribute->getFormatIdx() - 1],
                llvm::ArrayRef(named).drop_front(attribute->getFirstArg() - 1), expr,
                family.contains("scanf")};
  const std::optional<FormatText> certain = certain_format(unit_, use.format.source);
  if (!certain || !parse_format(certain->characters(), use.is_scan)) return;
  if (use.is_scan) {
    scan(use, largest(context_.getPointerDiffType()));
  } else {
    print(use, false);
  }
}

Value Formats::branch_on_text(const Use& use, bool may_read,
                              llvm::function_ref<Value(const FormatText&)> known,
                              llvm::function_ref<Value()> unknown) {
  if (use.format.source == nullptr) return unknown();
  const auto has_its_width = [&](const FormatText& text) {
    return (text.literal->getCharByteWidth() > 1) == use.is_wide;
  };
  if (const std::optional<FormatText> certain = certain_format(*use.unit, use.format.source);
      certain && has_its_width(*certain))
    return known(*certain);
  if (may_read && use.is_wide) primitives().measure_wide(use.format, std::nullopt, use.where);
  if (may_read && !use.is_wide) primitives().measure(use.format, std::nullopt, use.where);
  Arms arms;
  for (const FormatText& guess : linker_.format_sources().guesses(*use.unit, use.format.source)) {
    if (!has_its_width(guess) || (guess.is_in_array && !may_read)) continue;
    const ir::BlockId is_it = body_.add_block();
    const ir::BlockId is_other = body_.add_block();
    body_.branch(holds_text(use, guess), is_it, is_other);
    body_.continue_in(is_it);
    const Value result = known(guess);
    arms.emplace_back(body_.current(), result);
    body_.continue_in(is_other);
  }
  const Value result = unknown();
  arms.emplace_back(body_.current(), result);
  return body_.merge(arms);
}

// Two literals may share their storage, so they are told apart by their objects.
Condition Formats::holds_text(const Use& use, const FormatText& text) {
  const Expr& format = use.format.value.expr;
  if (!text.is_in_array) {
    const Expr literal = Expr::object_address(linker_.literal(*text.unit, text.literal));
    return {logical_and(Expr::make(ir::Op::same_object, {format, literal}), equal(format, literal))};
  }
  const unsigned width = text.literal->getCharByteWidth();
  const ir::Type type = ir::Type::integer(8 * width, false);
  const std::size_t length = text.characters().size();
  Condition condition;
  for (std::size_t i = 0;; ++i) {
    const Expr found = accesses().load(offset_by(format, i * width), type, width).expr;
    condition.rest = equal(found, Expr::constant(i < length ? text.literal->getCodeUnit(i) : 0));
    if (i == length) return condition;
    const ir::BlockId next = body_.add_block();
    body_.branch({condition.rest}, next, condition.known_false.emplace_back(body_.add_block()));
    body_.continue_in(next);
  }
}

Value Formats::check_use(const Use& use, Known known, llvm::function_ref<Value()> otherwise) {
  const auto raise = [&](CheckKind kind, std::string claim, std::string alarm, const Expr& holds) {
    const ir::CheckId id = checks().add(kind, use.where, std::move(claim), std::move(alarm));
    if (id != ir::none) {
      program_.program().checks[id].is_tacit = true;
      body_.emit(ir::Check{id, holds, /*stops=*/false});
    }
    lose_track_of(use);
    return otherwise();
  };
  const auto check_known = [&](const FormatText& text) {
    const std::optional<Format> format = parse_format(text.characters(), use.is_scan);
    if (!format) return raise(CheckKind::undefined, "the format is valid", "the format is not valid", Expr());
    if (!has_its_arguments(*use.unit->context, *format, use.arguments, use.is_scan))
      return raise(CheckKind::bounds, "each conversion of the format has its argument",
                   "a conversion of the format has no argument of its type", Expr());
    if (text.is_translated) program_.assume("a translation of a format keeps its conversions");
    return known(*format, text);
  };
  return branch_on_text(use, true, check_known, [&] {
    return raise(
        CheckKind::unsupported, fmt::format("the format '{}' is known", use.format.text),
        fmt::format("the format '{}' is not known, so its arguments cannot be checked: use a literal",
                    use.format.text),
        Expr::any(ir::Type::boolean()));
  });
}

void Formats::lose_track_of(const Use& use) {
  ir::Clobber written;
  for (const Actual& argument : use.arguments) {
    if (!argument.value.expr.type().is_pointer()) continue;
    if (use.is_scan || !argument.source->getType()->getPointeeType()->isCharType())
      written.pointers.push_back(argument.value.expr);
  }
  if (!written.pointers.empty()) body_.emit(std::move(written));
}

}  // namespace stratify::frontend
