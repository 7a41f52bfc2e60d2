#include "frontend/translate/translator.h"

#include "frontend/contracts/obligations.h"

namespace stratify::frontend {

Part::Part(Translator& whole)
    : linker_(whole.linker),
      program_(whole.linker.builder()),
      body_(whole.body),
      unit_(*whole.function.unit),
      context_(*whole.function.unit->context),
      function_(whole.function.decl),
      facts_(whole.facts),
      model_call_(whole.model_call),
      whole_(whole) {}

Accesses& Part::accesses() const { return whole_.accesses; }
Activation& Part::activation() const { return whole_.activation; }
Annotations& Part::annotations() const { return whole_.annotations; }
Arithmetic& Part::arithmetic() const { return whole_.arithmetic; }
ArrayLengths& Part::lengths() const { return whole_.lengths; }
Assembly& Part::assembly() const { return whole_.assembly; }
Assertions& Part::assertions() const { return whole_.assertions; }
Atomics& Part::atomics() const { return whole_.atomics; }
Builtins& Part::builtins() const { return whole_.builtins; }
Calls& Part::calls() const { return whole_.calls; }
Checks& Part::checks() const { return whole_.checks; }
EvaluationOrder& Part::order() const { return whole_.order; }
Expressions& Part::expressions() const { return whole_.expressions; }
Formats& Part::formats() const { return whole_.formats; }
Jumps& Part::jumps() const { return whole_.jumps; }
LibraryCalls& Part::library() const { return whole_.library; }
Locals& Part::locals() const { return whole_.locals; }
Loops& Part::loops() const { return whole_.loops; }
Places& Part::places() const { return whole_.places; }
Primitives& Part::primitives() const { return whole_.primitives; }
Promises& Part::promises() const { return whole_.promises; }
InterruptMask& Part::interrupts() const { return whole_.interrupts; }
Kernels& Part::kernels() const { return whole_.kernels; }
LinkerSections& Part::sections() const { return whole_.sections; }
Statements& Part::statements() const { return whole_.statements; }
Variadic& Part::variadic() const { return whole_.variadic; }

Site Part::site(const clang::Expr* expr) const { return checks().site(expr); }
std::string Part::text(const clang::Expr* expr) const { return checks().text(expr); }
bool Part::is_exact() const { return model_call_ != nullptr || annotations().current() != nullptr; }

void define_function(Linker& linker, ir::FunctionId id, FunctionSymbol function) {
  BodyBuilder body(linker.builder(), id);
  Translator translator(linker, body, function);
  Activation& activation = translator.activation;
  for (const Unsupported& use : find_unsupported(function)) raise_unsupported(linker.builder(), body, use);
  const std::vector<Value> parameters = activation.receive_parameters();
  translator.promises.check_entry(parameters);
  Obligations obligations(linker, body, function.decl, parameters);
  activation.bind_parameters(parameters);
  translator.sections.lay_out();
  const Value result = activation.run_body();
  obligations.leave(is_aggregate(*function.unit->context, function.decl->getReturnType())
                        ? activation.result_address()
                        : result);
  activation.finish(result);
}

}  // namespace stratify::frontend
