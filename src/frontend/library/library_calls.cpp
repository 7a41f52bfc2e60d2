#include "frontend/library/library_calls.h"

#include <clang/AST/Attr.h>
#include <fmt/format.h>

#include "frontend/library/formats.h"
#include "frontend/library/primitives.h"
#include "frontend/syntax/walk.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/array_lengths.h"
#include "frontend/translate/calls.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/jumps.h"

namespace stratify::frontend {

using ir::Expr;

namespace {

bool holds_pointer(clang::QualType type) {
  if (const clang::RecordDecl* record = type->getBaseElementTypeUnsafe()->getAsRecordDecl())
    return llvm::any_of(record->fields(),
                        [](const clang::FieldDecl* field) { return holds_pointer(field->getType()); });
  return type->getBaseElementTypeUnsafe()->isPointerType();
}

/// Whether a system header or Clang says that this is a function of the system's libraries.
bool is_system_function(const clang::FunctionDecl* function) {
  return is_from_system(function) || (function->isImplicit() && function->getBuiltinID() != 0);
}

}  // namespace

Value LibraryCalls::call(const clang::CallExpr* expr) {
  const clang::FunctionDecl* callee = expr->getDirectCallee();
  llvm::StringRef name = callee->getName();
  name.consume_front("__builtin_");
  if (llvm::is_contained({"setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp"}, name)) return set_jump(expr);
  const FunctionSymbol model = linker_.symbols().model_for(callee);
  if (model && can_inline(expr, model)) return call_model(expr, model);
  const std::vector<Actual> arguments = calls().evaluate_arguments(expr);
  const bool is_given_pointer = llvm::any_of(arguments, [](const Actual& argument) {
    return holds_pointer(argument.source->getType()) && argument.value.expr.op() != ir::Op::null;
  });
  const bool has_contract = linker_.contracts().find(callee) != nullptr;
  if (!model && !has_contract && is_given_pointer && is_system_function(callee))
    raise_unsupported(expr, callee);
  formats().check_declared(expr, arguments);
  run_exit_handlers_for(callee, site(expr).begin);
  const ir::Inlined::Point begin = body_.here();
  Value result = calls().emit_call(expr, callee, arguments);
  if (has_contract) mark(expr, callee->getName().str(), arguments, begin, result);
  return result;
}

void LibraryCalls::check_address_taken(const clang::DeclRefExpr* name) {
  const auto* function = cast<clang::FunctionDecl>(name->getDecl());
  const auto takes_pointer = [](const clang::ParmVarDecl* parameter) {
    return holds_pointer(parameter->getType());
  };
  if (model_call_ == nullptr && is_system_function(function) &&
      (function->isVariadic() || llvm::any_of(function->parameters(), takes_pointer)) &&
      !linker_.symbols().definition(FunctionSymbol{&unit_, function}) &&
      !linker_.symbols().model_for(function) && linker_.contracts().find(function) == nullptr)
    raise_unsupported(name, function);
}

void LibraryCalls::raise_unsupported(const clang::Expr* use, const clang::FunctionDecl* function) {
  const std::string name = function->getName().str();
  checks().emit(
      {checks().add(
           CheckKind::unsupported, use, fmt::format("what '{}' does with its pointers is known", name),
           fmt::format("'{}' has no model, so what it does with its pointers is not known: give it a "
                       "contract or a body",
                       name)),
       Expr::any(ir::Type::boolean()), /*stops=*/false});
}

Value LibraryCalls::call_from_model(const clang::CallExpr* expr) {
  const clang::FunctionDecl* callee = expr->getDirectCallee();
  return callee->hasBody(callee) ? call_model(expr, {&unit_, callee})
                                 : primitives().call(expr, callee->getName());
}

// Without a prototype, a call may pass anything. The model is then called as a function is.
bool LibraryCalls::can_inline(const clang::CallExpr* expr, FunctionSymbol model) const {
  if (expr->getNumArgs() < model.decl->getNumParams()) return false;
  return (expr->getDirectCallee()->hasPrototype() ||
          std::ranges::none_of(
              expr->arguments(),
              [&](const clang::Expr* argument) { return is_aggregate(context_, argument->getType()); })) &&
         (model.decl->isVariadic() || expr->getNumArgs() == model.decl->getNumParams());
}

Value LibraryCalls::call_model(const clang::CallExpr* expr, FunctionSymbol model) {
  llvm::StringRef name = expr->getDirectCallee()->getName();
  if (!model.decl->getName().starts_with("__builtin_")) name.consume_front("__builtin_");
  ModelCall inner{model_call_ != nullptr ? model_call_->callee : name.str(),
                  model_call_ != nullptr ? model_call_->site : site(expr), calls().evaluate_arguments(expr),
                  &unit_};
  for (Actual& argument : inner.arguments) {
    argument.text = text(argument.source);
    if (const clang::RecordDecl* record = argument.source->getType()->getAsRecordDecl();
        record != nullptr && record->hasAttr<clang::TransparentUnionAttr>())
      argument.value =
          accesses().load(argument.value.expr, ir::Type::pointer(), bytes_of(context_.VoidPtrTy));
    inner.arrays.push_back(model_call_ != nullptr ? model_call_->array_of(argument.source)
                                                  : inner_array(argument));
  }
  if (is_aggregate(context_, expr->getType()))
    inner.result_address = body_.scratch_object(bytes_of(expr->getType()));
  const ir::Inlined::Point begin = body_.here();
  Value result = inline_model(linker_, body_, model, inner);
  if (const std::optional<ir::Type> type = scalar_type(context_, expr->getType())) {
    result =
        model.decl->getReturnType()->isVoidType() ? body_.any(*type) : arithmetic().coerce(result, *type);
  } else {
    result = inner.result_address;
  }
  if (model_call_ == nullptr) mark(expr, inner.callee, inner.arguments, begin, result);
  return result;
}

void LibraryCalls::mark(const clang::CallExpr* expr, std::string name, llvm::ArrayRef<Actual> arguments,
                        ir::Inlined::Point begin, const Value& result) {
  std::vector<Expr> values;
  for (const Actual& argument : arguments) values.push_back(argument.value.expr);
  body_.mark({ir::Inlined::Kind::library_call, std::move(name), site(expr).begin, std::move(values), begin,
              body_.here(), result.expr});
}

// The argument is `array`, `array + index` or `&array[index]`.
std::optional<InnerArray> LibraryCalls::inner_array(const Actual& argument) const {
  const clang::Expr* pointer = argument.source->IgnoreParens();
  const clang::Expr* index = nullptr;
  while (isa<clang::CastExpr>(pointer) && decayed_array(pointer) == nullptr)
    pointer = cast<clang::CastExpr>(pointer)->getSubExpr()->IgnoreParens();
  if (const auto* sum = dyn_cast<clang::BinaryOperator>(pointer);
      sum != nullptr && sum->getOpcode() == clang::BO_Add) {
    pointer = sum->getLHS();
    index = sum->getRHS();
  } else if (const auto* address = dyn_cast<clang::UnaryOperator>(pointer);
             address != nullptr && address->getOpcode() == clang::UO_AddrOf) {
    const auto* element = dyn_cast<clang::ArraySubscriptExpr>(address->getSubExpr()->IgnoreParens());
    if (element == nullptr) return std::nullopt;
    pointer = element->getBase();
    index = element->getIdx();
  }
  const clang::Expr* array = decayed_array(pointer);
  if (array == nullptr || !isa<clang::MemberExpr, clang::ArraySubscriptExpr>(array->IgnoreParens()) ||
      !array->getType()->isConstantArrayType() || !has_own_dimension(context_, array))
    return std::nullopt;
  Expr start = argument.value.expr;
  if (!start.type().is_pointer()) return std::nullopt;
  if (index != nullptr) {
    if (const std::optional<llvm::APSInt> known = index->getIntegerConstantExpr(context_)) {
      start = offset_by(start, -to_integer(*known) * Integer(bytes_of(pointer->getType()->getPointeeType())));
    } else if (start.op() == ir::Op::advance && !start[1].is_integer_constant()) {
      start = Expr(start[0]);
    } else {
      return std::nullopt;
    }
  }
  return InnerArray{start, bytes_of(array->getType()), text(array)};
}

// Outside code that ends the program may do so through `exit`.
void LibraryCalls::run_exit_handlers_for(const clang::FunctionDecl* callee, const Position& position) {
  const bool may_exit = callee->getMostRecentDecl()->isNoReturn() || callee->getName() == "error" ||
                        callee->getName() == "error_at_line";
  if (!may_exit || !linker_.has_exit_function() || callee->hasBody()) return;
  const ir::BlockId start = body_.current();
  body_.continue_in(body_.fork(start));
  linker_.call_exit_function(body_, position);
  body_.continue_in(body_.fork(start));
}

// Each call stamps the buffer with a number of its own, and points it to a record of the stamp that is still
// good. A second return has come through a good stamp, so both hold again.
Value LibraryCalls::set_jump(const clang::CallExpr* expr) {
  const std::vector<Actual> arguments = calls().evaluate_arguments(expr);
  const bool has_buffer = !arguments.empty() && arguments[0].value.expr.type().is_pointer();
  const std::uint64_t width = bytes_of(context_.VoidPtrTy);
  const ir::Type stamp_type = ir::Type::integer(8 * width, false);
  const Expr buffer = has_buffer ? body_.hold(arguments[0].value).expr : body_.scratch_object(2 * width);
  if (has_buffer) {
    const clang::QualType written = arguments[0].source->IgnoreParenImpCasts()->getType();
    const std::uint64_t bytes = bytes_of(written->isPointerType() ? written->getPointeeType() : written);
    checks().check_pointer(buffer, Expr::constant(std::max(bytes, 2 * width)), true, expr,
                           text(arguments[0].source));
  }
  const Expr record = Expr::object_address(program_.add(ir::Object{.size = 2 * width}));
  jump_records_.emplace_back(record, jumps().scopes().current());
  const Expr calls_so_far = accesses().load(offset_by(record, width), stamp_type, width).expr;
  const Expr most = Expr::constant(*stamp_type.range().high);
  const Expr stamp = body_.temporary(stamp_type);
  body_.assign(stamp, select(less(calls_so_far, most), calls_so_far + Expr::constant(1), most));
  accesses().store(offset_by(record, width), stamp, stamp_type, width);

  const ir::BlockId first = body_.resume();
  const Value passed = body_.any(type_of(context_.IntTy));
  body_.assume({truth(passed.expr)});
  Value result = body_.merge({{first, Value()}, {body_.current(), passed}});
  accesses().store(record, stamp, stamp_type, width);
  accesses().store(buffer, record, ir::Type::pointer(), width);
  accesses().store(offset_by(buffer, width), stamp, stamp_type, width);
  return result;
}

void LibraryCalls::end_jump_buffers(Scopes::Id scope) {
  const std::uint64_t width = bytes_of(context_.VoidPtrTy);
  for (const auto& [record, own] : jump_records_)
    if (own >= scope) accesses().store(record, Expr(), ir::Type::integer(8 * width, false), width);
}

void LibraryCalls::check_jump_buffer(const Expr& buffer, const clang::Expr* source) {
  const std::uint64_t width = bytes_of(context_.VoidPtrTy);
  const ir::Type stamp_type = ir::Type::integer(8 * width, false);
  const std::string name = text(source);
  checks().check_pointer(buffer, Expr::constant(2 * width), false, source, name);
  const ir::CheckId id = checks().add(
      CheckKind::undefined, source, fmt::format("'{}' was set by a function that is still running", name),
      fmt::format("'{}' may not be set, or its function may have returned", name));
  const Expr record = accesses().load(buffer, ir::Type::pointer(), width).expr;
  body_.emit(ir::CheckAccess{record, Expr::constant(width), id, id, id});
  checks().emit({id, equal(accesses().load(record, stamp_type, width).expr,
                           accesses().load(offset_by(buffer, width), stamp_type, width).expr)});
}

}  // namespace stratify::frontend
