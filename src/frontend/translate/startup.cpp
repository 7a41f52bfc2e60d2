#include "frontend/translate/startup.h"

#include <clang/AST/Attr.h>
#include <fmt/format.h>

#include "frontend/syntax/sections.h"
#include "frontend/translate/translator.h"

namespace stratify::frontend {
namespace {

using ir::Expr;

bool is_string_list(clang::QualType type) {
  return type->isPointerType() && type->getPointeeType()->isPointerType() &&
         type->getPointeeType()->getPointeeType()->isCharType();
}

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

  void call(FunctionSymbol function) {
    const clang::ASTContext& context = *function.unit->context;
    const std::vector<Value> values = arguments_for(function);
    Translator::assume_preconditions(linker_, body_, function, values);
    ir::Call call{.callee = Expr::function_address(linker_.function(function, {}))};
    const clang::QualType result = function.decl->getReturnType();
    const std::uint64_t result_bytes = is_aggregate(context, result) ? *constant_size(context, result) : 0;
    Expr returned;
    if (is_aggregate(context, result)) {
      returned = body_.scratch_object(result_bytes);
      call.arguments.push_back({returned});
    } else if (result->isPointerType()) {
      returned = body_.temporary(ir::Type::pointer());
      call.result = returned.id();
    }
    for (const Value& value : values) call.arguments.push_back({value.expr});
    if (function.decl->isVariadic()) call.arguments.push_back({body_.any(ir::Type::pointer()).expr});
    body_.emit(std::move(call));
    // The caller may pass back whatever it is given.
    if (result_bytes > 0) body_.expose_contents(returned, Expr::constant(result_bytes));
    if (result->isPointerType()) body_.expose(returned);
  }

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
    expose_exported_variables();
    const ir::BlockId head = body_.fork(body_.current());
    body_.continue_in(body_.fork(head));
    if (is_library) scramble_exported_variables();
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

  std::vector<Value> arguments_for(FunctionSymbol function) {
    const clang::ASTContext& context = *function.unit->context;
    std::vector<Value> values;
    for (const clang::ParmVarDecl* parameter : function.decl->parameters()) {
      const std::optional<ir::Type> type = scalar_type(context, parameter->getType());
      if (takes_arguments(function.decl) && values.empty()) {
        linker_.builder().assume("main is given at least one argument, the name of the program");
        values.push_back(count_from(1, *type));
      } else if (takes_arguments(function.decl) && is_string_list(parameter->getType())) {
        const Value count = values.size() == 1 ? values[0] : count_from(0, values[0].expr.type());
        values.emplace_back(string_list(count, parameter));
      } else if (type) {
        values.push_back(body_.any(*type));
      } else {
        const std::uint64_t size = *constant_size(context, parameter->getType());
        values.emplace_back(body_.scratch_object(size));
        body_.emit(ir::Fill{values.back().expr, std::nullopt, Expr::constant(size)});
      }
    }
    return values;
  }

  Value count_from(int least, ir::Type type) {
    const Expr count = body_.temporary(type);
    body_.assign(count, between(Expr::constant(least), Expr::constant(*type.range().high - 1)));
    return count;
  }

  /// `count` strings, then a null pointer. A plain `argv` gets its null pointer where it is read.
  Expr string_list(const Value& count, const clang::ParmVarDecl* parameter) {
    ProgramBuilder& builder = linker_.builder();
    const unsigned width = builder.program().pointer_bytes;
    const ir::ObjectId object = builder.add(ir::Object{
        .storage = ir::Object::Storage::automatic, .function = body_.function(), .element_size = width});
    const Expr list = body_.temporary(ir::Type::pointer());
    const Expr length = count.expr + Expr::constant(1);
    body_.emit(ir::Allocate{object, length * Expr::constant(width), list.id()});
    const auto store = [&](const Expr& index, const Expr& value) {
      body_.emit(ir::Store{Expr::make(ir::Op::element, {list, index, length}, width), value,
                           ir::Type::pointer(), width});
    };

    const Expr index = body_.temporary(count.expr.type());
    body_.assign(index, Expr());
    const ir::BlockId head = body_.fork(body_.current());
    const ir::BlockId again = body_.add_block();
    const ir::BlockId done = body_.add_block();
    body_.continue_in(head);
    const Strings kind = parameter->getFunctionScopeIndex() == 1 ? Strings::arguments : Strings::others;
    store(index, Expr::object_address(builder.outside_strings(kind)));
    body_.branch({less(index, count.expr)}, again, done);
    body_.continue_in(again);
    body_.assign(index, index + Expr::constant(1));
    body_.link(again, head);
    body_.continue_in(done);
    if (!linker_.is_plain_argv(parameter)) store(count.expr, Expr::null());
    return list;
  }

  /// Their addresses, and the pointers in them, may be passed to any entry point.
  void expose_exported_variables() {
    const std::vector<ir::Object>& objects = linker_.builder().program().objects;
    for (ir::ObjectId id = 0; id < objects.size(); ++id)
      if (objects[id].is_exported) body_.expose(Expr::object_address(id));
  }

  void scramble_exported_variables() {
    const std::vector<ir::Object>& objects = linker_.builder().program().objects;
    for (ir::ObjectId id = 0; id < objects.size(); ++id) {
      if (!objects[id].is_exported || objects[id].is_constant || !objects[id].size) continue;
      body_.emit(ir::Fill{Expr::object_address(id), std::nullopt, Expr::constant(*objects[id].size)});
    }
  }

  Linker& linker_;
  BodyBuilder body_;
};

}  // namespace

bool takes_arguments(const clang::FunctionDecl* function) {
  return function->getName() == "main" && function->getNumParams() >= 2 &&
         function->getParamDecl(0)->getType()->isSpecificBuiltinType(clang::BuiltinType::Int) &&
         is_string_list(function->getParamDecl(1)->getType());
}

ir::FunctionId add_exit_function(Linker& linker) {
  const auto destructors = by_priority<clang::DestructorAttr>(linker);
  const bool has_handlers = linker.symbols().is_used("atexit");
  if (destructors.empty() && !has_handlers) return ir::none;
  Driver driver(linker, "exit");
  if (has_handlers)
    Translator::inline_model(linker, driver.body(), linker.symbols().model("__run_exit_handlers"), {});
  for (const auto& [priority, group] : llvm::reverse(destructors)) driver.call_group(group);
  return driver.finish();
}

ir::FunctionId add_start_function(Linker& linker, const std::vector<FunctionSymbol>& entries,
                                  bool is_library) {
  Driver driver(linker, "start-up");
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
