// Formats whose arguments are passed on in a `va_list`.
//
// Only the caller of a variadic function knows the types of its further arguments. So it matches them against
// the string that looks like its format, and describes the outcome in slots before their own. `vprintf`
// checks that it was given that same string, and does the rest: it measures the strings, as they are by then.

#include <clang/AST/Attr.h>
#include <fmt/format.h>

#include "frontend/library/formats.h"
#include "frontend/library/primitives.h"
#include "frontend/library/variadic.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/checks.h"

namespace stratify::frontend {

using ir::Expr;

namespace {

/// Counted backwards from the first argument. Each deferred string then takes two slots.
enum Slot : std::uint8_t { purpose_slot = 1, least_slot, most_slot, first_deferred_slot };
constexpr int unmatched = 0, printed = 1, printed_or_failed = 2, scanned = 3;

Expr slot_at(const Expr& slots, std::size_t index) {
  return offset_by(slots, -Integer(index * variadic_slot_bytes));
}

/// No argument puts a pointer in the second half of a slot, so a list that has moved on finds no format.
Expr format_slot(const Expr& slots) {
  return offset_by(slot_at(slots, purpose_slot), variadic_slot_bytes / 2);
}

}  // namespace

std::uint64_t Formats::description_bytes() const {
  const FormatSources& sources = linker_.format_sources();
  return sources.forwards_arguments() ? (most_slot + 2 * sources.most_pointers()) * variadic_slot_bytes : 0;
}

void Formats::describe(const clang::CallExpr* expr, llvm::ArrayRef<Actual> named,
                       llvm::ArrayRef<Actual> further, const Expr& slots) {
  if (description_bytes() == 0) return;
  const auto leave_unmatched = [&] {
    accesses().store(slot_at(slots, purpose_slot), Expr::constant(unmatched), ir::Type::integer(8, false), 1);
    return Value();
  };
  const clang::FunctionDecl* callee = expr->getDirectCallee();
  const auto* attribute = callee != nullptr ? callee->getAttr<clang::FormatAttr>() : nullptr;
  if (attribute != nullptr) named = named.take_front(attribute->getFormatIdx());
  const auto character_bytes = [&](const Actual& argument) {
    const clang::QualType pointee = argument.source->getType()->getPointeeType();
    return !pointee.isNull() && pointee->isIntegerType() ? bytes_of(pointee) : 0;
  };
  while (!named.empty() && character_bytes(named.back()) == 0) named = named.drop_back();
  if (named.empty()) return void(leave_unmatched());
  const Use use{&unit_,
                named.back(),
                further,
                expr,
                callee != nullptr && linker_.format_sources().is_scanner(callee),
                character_bytes(named.back()) > 1};
  const auto is_deferrable = [&](const Directive& directive) {
    return use.is_scan ||
           (directive.conversion != 'n' && !(directive.conversion == 's' && directive.is_wide()));
  };
  const auto describe_known = [&](const FormatText& text) {
    const std::optional<Format> format = parse_format(text.characters(), use.is_scan);
    const auto takes_pointer = [&](const Directive& directive) {
      return directive.argument && (use.is_scan || directive.conversion == 's');
    };
    if (!format || !has_its_arguments(context_, *format, further, use.is_scan) ||
        !llvm::all_of(format->directives, is_deferrable) ||
        std::cmp_greater(llvm::count_if(format->directives, takes_pointer),
                         linker_.format_sources().most_pointers()))
      return leave_unmatched();
    write_description(use, *format, text, slots);
    return Value();
  };
  branch_on_text(use, false, describe_known, leave_unmatched);
}

void Formats::write_description(const Use& use, const Format& format, const FormatText& text,
                                const Expr& slots) {
  std::vector<Deferred> deferred;
  Output output;
  const Expr longest = largest(context_.getPointerDiffType());
  if (use.is_scan) {
    for (const Directive& directive : format.directives) {
      if (!directive.argument) continue;
      deferred.push_back({use.arguments[*directive.argument].value.expr,
                          directive.has_flag("m")
                              ? Expr::constant(bytes_of(context_.VoidPtrTy))
                              : scanned_bytes(use, directive, most_scanned(directive, longest)).expr});
    }
    output.most = Expr::constant(deferred.size());
  } else {
    output = print_known(use, format, text, true, &deferred);
  }
  const ir::Type size_type = type_of(context_.getSizeType());
  const auto put_size = [&](std::size_t slot, const Value& size) {
    const Expr most = Expr::constant(*size_type.range().high);
    const Expr capped =
        size.range.at_most(most.value()) ? size.expr : select(less(most, size.expr), most, size.expr);
    accesses().store(slot_at(slots, slot), capped, size_type, size_type.bits / 8);
  };
  const auto put_pointer = [&](const Expr& place, const Expr& pointer) {
    accesses().store(place, pointer, ir::Type::pointer(), bytes_of(context_.VoidPtrTy));
  };
  const int purpose = use.is_scan ? scanned : output.may_fail ? printed_or_failed : printed;
  accesses().store(slot_at(slots, purpose_slot), Expr::constant(purpose), ir::Type::integer(8, false), 1);
  put_pointer(format_slot(slots), use.format.value.expr);
  put_size(least_slot, output.least);
  put_size(most_slot, output.most);
  deferred.resize(linker_.format_sources().most_pointers(),
                  {Expr::object_address(program_.empty_string()), Expr()});
  for (const auto& [index, entry] : llvm::enumerate(deferred)) {
    put_pointer(slot_at(slots, first_deferred_slot + 2 * index), entry.pointer);
    put_size(first_deferred_slot + 2 * index + 1, entry.limit);
  }
}

Value Formats::use_description(const Use& use, const Expr& slots) {
  const ir::Type size_type = type_of(context_.getSizeType());
  const auto size_at = [&](std::size_t slot) {
    return accesses().load(slot_at(slots, slot), size_type, size_type.bits / 8);
  };
  const auto pointer_at = [&](const Expr& place) {
    return accesses().load(place, ir::Type::pointer(), bytes_of(context_.VoidPtrTy)).expr;
  };
  const ir::CheckId id = checks().add(
      CheckKind::undefined, use.where, fmt::format("the arguments suit the format '{}'", use.format.text),
      fmt::format("the arguments may not suit the format '{}'", use.format.text));
  if (use.is_wide) primitives().measure_wide(use.format, std::nullopt, use.where);
  if (!use.is_wide) primitives().measure(use.format, std::nullopt, use.where);
  may_fail_ = body_.temporary(ir::Type::boolean());

  if (description_bytes() > 0)
    body_.emit(
        ir::CheckAccess{slot_at(slots, purpose_slot), Expr::constant(variadic_slot_bytes), id, id, id});
  const ir::BlockId described = body_.add_block();
  const ir::BlockId matched = body_.add_block();
  const ir::BlockId unknown = body_.add_block();
  const Expr purpose =
      description_bytes() == 0
          ? Expr::constant(unmatched)
          : accesses().load(slot_at(slots, purpose_slot), ir::Type::integer(8, false), 1).expr;
  body_.branch(
      {use.is_scan ? equal(purpose, Expr::constant(scanned)) : within(purpose, {printed, printed_or_failed})},
      described, unknown);
  body_.continue_in(described);
  const Expr given = pointer_at(format_slot(slots));
  const Expr& format = use.format.value.expr;
  body_.branch({logical_and(Expr::make(ir::Op::same_object, {given, format}), equal(given, format))}, matched,
               unknown);

  body_.continue_in(matched);
  if (id != ir::none) body_.emit(ir::Check{id, Expr::constant(1)});
  Output output{{size_at(least_slot), size_at(most_slot)}};
  for (std::size_t index = 0; index < linker_.format_sources().most_pointers(); ++index) {
    const Actual entry{pointer_at(slot_at(slots, first_deferred_slot + 2 * index)), nullptr, "..."};
    const Expr limit = size_at(first_deferred_slot + 2 * index + 1).expr;
    if (use.is_scan) {
      checks().check_pointer(entry.value.expr, limit, true, use.where, entry.text);
      const ir::BlockId before = body_.current();
      body_.continue_in(body_.fork(before));
      body_.emit(ir::Fill{entry.value.expr, std::nullopt, limit});
      body_.join({body_.current(), body_.fork(before)});
      continue;
    }
    const Value length = primitives().measure(entry, limit, use.where);
    output.read.emplace_back(entry, length.expr);
    output.most = body_.shallow(compute(ir::Op::add, output.most, length));
    if (!use.is_wide) output.least = body_.shallow(compute(ir::Op::add, output.least, length));
  }
  const Value known =
      use.is_scan ? primitives().any_between(Expr::constant(-1), output.most) : finish_print(output);
  body_.assign(*may_fail_, equal(purpose, Expr::constant(printed_or_failed)));
  const ir::BlockId end_of_known = body_.current();

  body_.continue_in(unknown);
  if (id != ir::none) body_.emit(ir::Check{id, Expr::any(ir::Type::boolean()), /*stops=*/false});
  if (use.is_scan) body_.emit(ir::Clobber{{slots}});
  body_.assign(*may_fail_, Expr::constant(1));
  const Value any = primitives().any_between(Expr::constant(use.is_scan ? -1 : 0), largest(context_.IntTy));
  return body_.merge({{end_of_known, known}, {body_.current(), any}});
}

}  // namespace stratify::frontend
