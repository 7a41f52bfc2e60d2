#include "frontend/translate/startup.h"

#include <clang/AST/Attr.h>
#include <clang/Basic/TargetInfo.h>
#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>

#include "frontend/contracts/outside_caller.h"
#include "frontend/firmware/interrupt_mask.h"
#include "frontend/library/expansion.h"
#include "frontend/syntax/sections.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/static_values.h"
#include "frontend/versions/syntax.h"

namespace stratify::frontend {
namespace {

using ir::Expr;

/// The functions with an attribute, by its priority.
template <typename Attribute>
std::map<int, std::vector<FunctionSymbol>> by_priority(Linker& linker) {
  std::map<int, std::vector<FunctionSymbol>> groups;
  for (const FunctionSymbol& function : linker.symbols().functions())
    if (const auto* attribute = function.decl->getAttr<Attribute>())
      groups[priority_of(*function.unit->context, attribute)].push_back(function);
  return groups;
}

/// What runs before `main` in an order that the linker chooses: tables of functions, and the pieces of an
/// AVR's start-up code.
std::vector<FunctionSymbol> find_initializers(Linker& linker) {
  std::vector<FunctionSymbol> found;
  for (const FunctionTable& table : function_tables(linker.symbols())) {
    if (table.kind == FunctionTable::Kind::initializers)
      llvm::append_range(found, llvm::map_range(table.entries, std::mem_fn(&FunctionTable::Entry::function)));
    if (table.kind == FunctionTable::Kind::other)
      linker.builder().assume(
          fmt::format("the functions in '{}', in section '{}', run only when the program calls them",
                      table.name, table.section));
  }
  for (const FunctionSymbol& function : linker.symbols().functions()) {
    llvm::StringRef section = section_of(function.decl);
    if (section.consume_front(".init") && section.size() == 1 && llvm::isDigit(section[0]))
      found.push_back(function);
  }
  return found;
}

bool returns_writable(FunctionSymbol function) {
  return has_part(function.decl->getReturnType(), [](clang::QualType part) {
    const clang::QualType pointee = part->getPointeeType();
    return !pointee.isNull() && !pointee.isConstQualified() && !pointee->isFunctionType();
  });
}

/// Writes the code that calls the user's functions from outside.
class Driver {
 public:
  Driver(Linker& linker, const std::string& name)
      : linker_(linker),
        body_(linker.builder(), linker.builder().add(ir::Function{.name = name, .is_model = true})) {}

  BodyBuilder& body() { return body_; }

  ir::FunctionId finish() {
    body_.finish();
    return body_.function();
  }

  void call(FunctionSymbol function) { caller_.call(function); }

  void start(const Context& context) {
    ir::Call call{.is_asynchronous = true,
                  .is_interrupt = context.kind == ContextKind::interrupt,
                  .is_single = context.kind == ContextKind::task};
    for (const clang::Expr* argument : context.arguments)
      call.arguments.push_back({body_.hold(static_value(linker_, *context.arguments_unit, argument)).expr});
    // A handler that may interrupt itself is two handlers.
    for (int copies = context.may_nest ? 2 : 1; copies > 0; --copies) {
      call.callee = Expr::function_address(context.runs_masked || context.may_nest
                                               ? wrap_handler(context)
                                               : linker_.defined_function(context.function));
      body_.emit(call);
    }
  }

  /// Calls the function if the program defines it and leaves it to start-up code.
  void call_hook(llvm::StringRef name) {
    const FunctionSymbol hook = linker_.symbols().function_named(name);
    if (hook && !linker_.symbols().is_used(name) && !linker_.is_entry(hook.decl)) call(hook);
  }

  /// The order within a group is not specified. Compilers run it forwards or backwards.
  void call_group(const std::vector<FunctionSymbol>& group) {
    const ir::BlockId start = body_.current();
    for (const FunctionSymbol& function : group) call_in_new_block(function);
    if (group.size() == 1) return;
    const ir::BlockId end = body_.fork(body_.current());
    body_.continue_in(start);
    for (const FunctionSymbol& function : llvm::reverse(group)) call_in_new_block(function);
    body_.fall_into(end);
  }

  void call_repeatedly(const std::vector<FunctionSymbol>& functions, bool is_library) {
    caller_.expose_exported_variables();
    const ir::BlockId head = body_.fork(body_.current());
    body_.continue_in(body_.fork(head));
    if (is_library) caller_.scramble_exported_variables();
    // The caller may write through what it has been given, which is exposed.
    if (is_library && std::ranges::any_of(functions, returns_writable))
      body_.emit(ir::Clobber{{body_.any(ir::Type::pointer()).expr}});
    const ir::BlockId choice = body_.current();
    for (const FunctionSymbol& function : functions) {
      body_.continue_in(body_.fork(choice));
      call(function);
      body_.link(body_.current(), head);
    }
    body_.continue_in(body_.fork(head));
  }

 private:
  ir::FunctionId wrap_handler(const Context& context) {
    Driver wrapper(linker_, context.function.decl->getName().str());
    if (context.runs_masked) set_interrupt_mask(linker_, wrapper.body_, Expr::constant(1));
    wrapper.body_.emit(
        ir::Call{.callee = Expr::function_address(linker_.defined_function(context.function))});
    return wrapper.finish();
  }

  void call_in_new_block(FunctionSymbol function) {
    body_.continue_in(body_.fork(body_.current()));
    call(function);
  }

  Linker& linker_;
  BodyBuilder body_;
  OutsideCaller caller_{linker_, body_};
};

}  // namespace

ir::FunctionId add_exit_function(Linker& linker, const std::vector<FunctionSymbol>& entries) {
  const auto destructors = by_priority<clang::DestructorAttr>(linker);
  const FunctionSymbol handlers = linker.symbols().exit_handler_runner();
  std::vector<FunctionSymbol> finalizers;
  for (const FunctionTable& table : function_tables(linker.symbols()))
    if (table.kind == FunctionTable::Kind::finalizers)
      llvm::append_range(finalizers,
                         llvm::map_range(table.entries, std::mem_fn(&FunctionTable::Entry::function)));
  if (destructors.empty() && finalizers.empty() && !handlers) return ir::none;
  Driver driver(linker, "exit");
  // The calls of the handlers have no place in the text, so their checks stand at the entry point.
  if (handlers && !entries.empty())
    inline_model(linker, driver.body(), handlers,
                 {"exit", entries[0].unit->site(entries[0].decl->getLocation())});
  if (handlers && entries.empty()) inline_model(linker, driver.body(), handlers, {});
  for (const auto& [priority, group] : llvm::reverse(destructors)) {
    if (finalizers.empty()) {
      driver.call_group(group);
    } else {
      llvm::append_range(finalizers, group);
    }
  }
  if (!finalizers.empty()) driver.call_repeatedly(finalizers, false);
  return driver.finish();
}

ir::FunctionId add_start_function(Linker& linker, const std::vector<FunctionSymbol>& entries,
                                  bool is_library) {
  Driver driver(linker, "start-up");
  for (const std::unique_ptr<Unit>& unit : linker.symbols().units())
    for (const Unsupported& use : find_unsupported(*unit))
      raise_unsupported(linker.builder(), driver.body(), use);
  const llvm::Triple& target = linker.symbols().units().front()->context->getTargetInfo().getTriple();
  for (const Context& context : linker.contexts().from_start()) driver.start(context);
  if (target.isArmMClass() && !linker.contexts().reset_handler()) driver.call_hook("SystemInit");
  std::vector<FunctionSymbol> initializers = find_initializers(linker);
  for (const auto& [priority, group] : by_priority<clang::ConstructorAttr>(linker)) {
    if (initializers.empty()) {
      driver.call_group(group);
    } else {
      llvm::append_range(initializers, group);
    }
  }
  // The order of a section's entries is the linker's choice.
  if (!initializers.empty()) driver.call_repeatedly(initializers, false);

  std::vector<FunctionSymbol> others = entries;
  auto main = std::ranges::find(entries, "main", [](FunctionSymbol entry) { return entry.decl->getName(); });
  if (main == entries.end())
    main = std::ranges::find(entries, linker.contexts().reset_handler().decl, &FunctionSymbol::decl);
  if (main != entries.end()) others.erase(others.begin() + (main - entries.begin()));
  if (!others.empty()) {
    linker.builder().assume(
        fmt::format("entry points other than main are called one at a time, in any order, with any "
                    "arguments; between calls, {}",
                    is_library ? "only exported variables change" : "no variable changes"));
    driver.call_repeatedly(others, is_library);
  }
  if (main != entries.end()) {
    // A main that never returns must not hide the others, nor must they miss what it leaves behind.
    driver.call(*main);
    if (!others.empty()) driver.call_repeatedly(others, is_library);
  }
  linker.call_exit_function(driver.body(), {});
  return driver.finish();
}

}  // namespace stratify::frontend
