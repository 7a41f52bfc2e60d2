#include "frontend/translate/calls.h"

#include <clang/AST/Attr.h>
#include <fmt/format.h>

#include "frontend/contracts/annotations.h"
#include "frontend/contracts/obligations.h"
#include "frontend/firmware/kernels.h"
#include "frontend/library/library_calls.h"
#include "frontend/library/variadic.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/assertions.h"
#include "frontend/translate/builtins.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/jumps.h"
#include "frontend/translate/locals.h"
#include "frontend/translate/order.h"
#include "frontend/translate/places.h"
#include "frontend/translate/promises.h"

namespace stratify::frontend {

using ir::Expr;

namespace {

/// For an argument of this type. A DMA function is also given the records of its driver, which are structs.
bool may_go_to_device(llvm::StringRef callee, clang::QualType type) {
  return (callee.contains("DMA") || callee.starts_with("dma_")) && !points_to_const(type) &&
         !(type->isPointerType() && type->getPointeeType()->isRecordType());
}

}  // namespace

Value Calls::call(const clang::CallExpr* expr) {
  const clang::FunctionDecl* callee = expr->getDirectCallee();
  if (may_end_thread(expr)) {
    // Other threads go on, and find the locals of this one gone.
    const ir::BlockId start = body_.current();
    body_.continue_in(body_.fork(start));
    jumps().leave_all_scopes();
    body_.continue_in(body_.fork(start));
  }
  if (callee == nullptr) return call_through_pointer(expr);
  const llvm::StringRef name = callee->getName();
  if (model_call_ != nullptr) return library().call_from_model(expr);
  if (const std::optional<Value> result = annotations().run(expr)) return *result;
  if (assertions().run_verification_call(expr, name))
    return name.starts_with("__stratify") || expr->getDirectCallee()->isImplicit()
               ? Value()
               : accesses().arbitrary(expr->getType());
  if (const std::optional<Value> result = kernels().call(expr)) return *result;
  return call_plainly(expr);
}

bool Calls::may_end_thread(const clang::CallExpr* expr) {
  if (is_exact()) return false;
  const auto is_used = [&](llvm::StringRef name) { return linker_.symbols().is_used(name); };
  return is_used("pthread_cancel") || ((is_used("pthread_exit") || is_used("thrd_exit")) &&
                                       linker_.effects().of_call(unit_, expr).may_exit);
}

Value Calls::call_plainly(const clang::CallExpr* expr) {
  const std::vector<FunctionSymbol> definitions =
      linker_.symbols().definitions({&unit_, expr->getDirectCallee()});
  return definitions.empty() ? call_undefined(expr)
                             : call_defined(expr, definitions, evaluate_arguments(expr));
}

Value Calls::call_with(const clang::CallExpr* expr, const std::vector<Actual>& arguments) {
  const std::vector<FunctionSymbol> definitions =
      linker_.symbols().definitions({&unit_, expr->getDirectCallee()});
  return definitions.empty() ? emit_call(expr, expr->getDirectCallee(), arguments)
                             : call_defined(expr, definitions, arguments);
}

Value Calls::call_defined(const clang::CallExpr* expr, const std::vector<FunctionSymbol>& definitions,
                          const std::vector<Actual>& arguments) {
  const bool may_be_dropped = promises().may_be_dropped(expr, definitions[0]);
  if (definitions.size() == 1 && !may_be_dropped) return call_definition(expr, definitions[0], arguments);
  const ir::BlockId start = body_.current();
  Arms arms;
  if (may_be_dropped) {
    body_.continue_in(body_.fork(start));
    const Value stale = accesses().arbitrary(expr->getType());
    arms.emplace_back(body_.current(), stale);
  }
  for (const FunctionSymbol& definition : definitions) {
    body_.continue_in(body_.fork(start));
    const Value result = call_definition(expr, definition, arguments);
    arms.emplace_back(body_.current(), result);
  }
  return body_.merge(arms);
}

Value Calls::call_definition(const clang::CallExpr* expr, FunctionSymbol definition,
                             const std::vector<Actual>& arguments) {
  ir::Call call{.callee = Expr::function_address(linker_.defined_function(definition))};
  const Disagreement disagreement(context_, expr, definition.decl);
  if (!disagreement.in_arguments &&
      (!disagreement.in_result || expressions().is_discarded(expr) || expr->getType()->isVoidType()))
    return pass(std::move(call), expr, definition.decl, arguments);

  const std::string name = definition.decl->getName().str();
  checks().require_defined(
      site(expr), Expr(), fmt::format("'{}' is called as it is defined", name),
      fmt::format("'{}' is called with {} than its definition at {} has", name,
                  disagreement.in_arguments ? "other parameters" : "another type of result",
                  definition.unit->file_and_line(definition.decl->getLocation())));
  if (disagreement.in_arguments) {
    // Without arguments, each parameter has any value.
    for (const Actual& argument : arguments) body_.expose(argument.value.expr);
    call.position = site(expr).begin;
    body_.emit(std::move(call));
  } else {
    pass(std::move(call), expr, definition.decl, arguments);
  }
  return accesses().arbitrary(expr->getType());
}

Value Calls::call_undefined(const clang::CallExpr* expr) {
  const clang::FunctionDecl* callee = expr->getDirectCallee();
  if (const std::optional<Value> result = builtins().call(expr, callee->getName())) return *result;
  if (const std::optional<Expr> is_present = places().presence_of(callee))
    checks().check_present(expr->getCallee(), *is_present);
  if (linker_.symbols().is_defined_as_variable(callee))
    checks().require_defined(
        site(expr), Expr(), fmt::format("'{}' is a function", callee->getName().str()),
        fmt::format("'{}' is called, but is defined as a variable", callee->getName().str()));
  if (!linker_.symbols().may_be_namesake(callee)) return library().call(expr);
  const ir::BlockId start = body_.current();
  body_.continue_in(body_.fork(start));
  const Value of_library = library().call(expr);
  Arms arms{{body_.current(), of_library}};
  body_.continue_in(body_.fork(start));
  const Value of_namesake = pass({.callee = Expr::function_address(linker_.namesake(callee, site(expr)))},
                                 expr, callee, evaluate_arguments(expr));
  arms.emplace_back(body_.current(), of_namesake);
  return body_.merge(arms);
}

std::vector<Actual> Calls::evaluate_arguments(const clang::CallExpr* expr, Value* callee) {
  std::vector<const clang::Expr*> operands(expr->arg_begin(), expr->arg_end());
  // A library takes the pointer in a transparent union, such as glibc's for a socket's address.
  if (expr->getDirectCallee() != nullptr &&
      !linker_.symbols().definition(FunctionSymbol{&unit_, expr->getDirectCallee()}))
    for (const clang::Expr*& operand : operands) operand = without_transparent_union(operand);
  // Clang starts with the callee, and a reproducer relies on the first order being Clang's.
  const unsigned first = callee != nullptr ? 1 : 0;
  if (callee != nullptr) operands.insert(operands.begin(), expr->getCallee());
  const std::vector<Value> values = order().evaluate(operands, [&](std::size_t i) -> Value {
    const clang::QualType type = operands[i]->getType();
    if (operands[i]->isGLValue()) return places().address(operands[i]);
    if (!is_aggregate(context_, type)) return expressions().value(operands[i]);
    return accesses().write({.type = type, .address = body_.scratch_object(bytes_of(type))},
                            expressions().value(operands[i]));
  });
  if (callee != nullptr) *callee = values.front();
  std::vector<Actual> arguments;
  arguments.reserve(expr->getNumArgs());
  for (unsigned i = 0; i < expr->getNumArgs(); ++i)
    arguments.push_back({values[first + i], operands[first + i]});
  return arguments;
}

Value Calls::emit_call(const clang::CallExpr* expr, const clang::FunctionDecl* callee,
                       const std::vector<Actual>& arguments) {
  const ir::FunctionId id = linker_.function({&unit_, expr->getDirectCallee()}, site(expr));
  return pass({.callee = Expr::function_address(id)}, expr, callee, arguments);
}

Value Calls::call_through_pointer(const clang::CallExpr* expr) {
  Value pointer;
  const std::vector<Actual> arguments = evaluate_arguments(expr, &pointer);
  const std::string name = text(expr->getCallee());
  const ir::CheckId null = checks().add(CheckKind::null, expr, fmt::format("'{}' points to a function", name),
                                        fmt::format("'{}' may be null, or not point to a function", name));
  const ir::CheckId type =
      null == ir::none
          ? ir::none
          : checks().add_tacit(site(expr), fmt::format("'{}' points to a function of its own type", name),
                               fmt::format("'{}' may point to a function of another type", name));
  return pass({.callee = pointer.expr,
               .null = null,
               .signatures = {linker_.signatures().wanted_by(context_, expr)},
               .type = type},
              expr, nullptr, arguments);
}

Value Calls::pass(ir::Call call, const clang::CallExpr* expr, const clang::FunctionDecl* callee,
                  const std::vector<Actual>& arguments) {
  call.position = site(expr).begin;
  promises().check_arguments(expr, callee, arguments);
  if (callee != nullptr) check_preconditions(linker_, body_, callee, arguments, site(expr));
  const clang::QualType signature =
      callee != nullptr ? callee->getType() : expr->getCallee()->getType()->getPointeeType();
  Value result;
  if (is_aggregate(context_, expr->getType())) {
    // A function of the program's initialises what it returns, or does not; of others that is not known.
    result = callee != nullptr && callee->hasBody() ? body_.scratch_object(bytes_of(expr->getType()))
                                                    : accesses().arbitrary(expr->getType());
    call.arguments.push_back({result.expr});
  } else if (const std::optional<ir::Type> type = scalar_type(context_, expr->getType())) {
    result = body_.temporary(*type);
    call.result = result.expr.id();
  }

  const auto* prototype = signature->getAs<clang::FunctionProtoType>();
  const bool is_variadic = prototype != nullptr && prototype->isVariadic();
  const std::size_t named =
      is_variadic ? std::min<std::size_t>(prototype->getNumParams(), arguments.size()) : arguments.size();
  for (std::size_t i = 0; i < named; ++i) {
    ir::Argument argument{arguments[i].value.expr,
                          prototype != nullptr && points_to_const(arguments[i].source->getType())};
    argument.goes_to_device =
        callee != nullptr && may_go_to_device(callee->getName(), arguments[i].source->getType());
    // An old-style definition converts its promoted arguments back.
    if (callee != nullptr && callee->hasBody() && i < callee->getNumParams()) {
      const std::optional<ir::Type> type =
          scalar_type(callee->getASTContext(), callee->getParamDecl(i)->getType());
      if (type && type->kind == argument.value.type().kind)
        argument.value = arithmetic().coerce(arguments[i].value, *type).expr;
    }
    call.arguments.push_back(std::move(argument));
  }
  if (is_variadic) call.arguments.push_back({variadic().pack(expr, arguments, named)});
  Expr slots = is_variadic ? call.arguments.back().value : Expr();
  while (slots.op() == ir::Op::advance) slots = Expr(slots[0]);
  if (callee != nullptr && callee->hasAttr<clang::ReturnsTwiceAttr>()) {
    // Such as `getcontext`. Its second return is a second call, made from any later state.
    const ir::BlockId first = body_.resume();
    body_.join({first, body_.current()});
  }
  const Expr target = call.callee;
  body_.emit(std::move(call));
  if (is_variadic) body_.emit(ir::EndScope{slots.id()});
  promises().check_return(expr, callee, target);
  return result;
}

void Calls::call_cleanup(const clang::VarDecl* variable) {
  const auto* cleanup = variable->getAttr<clang::CleanupAttr>();
  if (cleanup == nullptr || !variable->hasLocalStorage()) return;
  const Site declared = unit_.site(variable->getLocation());
  body_.emit(ir::Call{
      .callee = Expr::function_address(linker_.function({&unit_, cleanup->getFunctionDecl()}, declared)),
      .arguments = {{locals().find(variable)->address}},
      .position = declared.begin});
}

}  // namespace stratify::frontend
