#include "frontend/translate/startup.h"

#include <clang/AST/Attr.h>
#include <fmt/format.h>

#include "frontend/contracts/outside_caller.h"
#include "frontend/library/expansion.h"
#include "frontend/syntax/sections.h"
#include "frontend/translate/checks.h"

namespace stratify::frontend {
namespace {

using ir::Expr;

/// The functions with an attribute, by its priority.
template <typename Attribute>
std::map<int, std::vector<FunctionSymbol>> by_priority(Linker& linker) {
  std::map<int, std::vector<FunctionSymbol>> groups;
  for (const FunctionSymbol& function : linker.symbols().functions())
    if (const auto* attribute = function.decl->getAttr<Attribute>())
      groups[attribute->getPriority()].push_back(function);
  return groups;
}

bool is_interrupt_handler(const clang::FunctionDecl* function) {
  return llvm::any_of(function->attrs(), [](const clang::Attr* attribute) {
    return isa<clang::AnyX86InterruptAttr, clang::ARMInterruptAttr, clang::AVRInterruptAttr,
               clang::AVRSignalAttr, clang::M68kInterruptAttr, clang::MipsInterruptAttr,
               clang::MSP430InterruptAttr, clang::RISCVInterruptAttr>(attribute);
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

  void enable_interrupt(FunctionSymbol handler) {
    body_.emit(
        ir::Call{.callee = Expr::function_address(linker_.function(handler, {})), .is_asynchronous = true});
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
    const ir::BlockId choice = body_.current();
    for (const FunctionSymbol& function : functions) {
      body_.continue_in(body_.fork(choice));
      call(function);
      body_.link(body_.current(), head);
    }
    body_.continue_in(body_.fork(head));
  }

 private:
  void call_in_new_block(FunctionSymbol function) {
    body_.continue_in(body_.fork(body_.current()));
    call(function);
  }

  Linker& linker_;
  BodyBuilder body_;
  OutsideCaller caller_{linker_, body_};
};

}  // namespace

ir::FunctionId add_exit_function(Linker& linker) {
  const auto destructors = by_priority<clang::DestructorAttr>(linker);
  const FunctionSymbol handlers = linker.symbols().exit_handler_runner();
  if (destructors.empty() && !handlers) return ir::none;
  Driver driver(linker, "exit");
  if (handlers) inline_model(linker, driver.body(), handlers, {});
  for (const auto& [priority, group] : llvm::reverse(destructors)) driver.call_group(group);
  return driver.finish();
}

ir::FunctionId add_start_function(Linker& linker, const std::vector<FunctionSymbol>& entries,
                                  bool is_library) {
  Driver driver(linker, "start-up");
  for (const std::unique_ptr<Unit>& unit : linker.symbols().units())
    for (const Unsupported& use : find_unsupported(*unit))
      raise_unsupported(linker.builder(), driver.body(), use);
  for (const FunctionSymbol& function : linker.symbols().functions())
    if (is_interrupt_handler(function.decl)) driver.enable_interrupt(function);
  std::vector<FunctionSymbol> initializers;
  for (const FunctionTable& table : function_tables(linker.symbols())) {
    if (table.runs_before_main()) {
      llvm::append_range(initializers, table.functions);
    } else {
      linker.builder().assume(
          fmt::format("the functions in '{}', in section '{}', run only when the program calls them",
                      table.name, table.section));
    }
  }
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
  const auto main =
      std::ranges::find(entries, "main", [](FunctionSymbol entry) { return entry.decl->getName(); });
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
