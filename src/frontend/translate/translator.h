#pragma once

#include "frontend/contracts/annotations.h"
#include "frontend/firmware/interrupt_mask.h"
#include "frontend/firmware/kernels.h"
#include "frontend/firmware/linker_sections.h"
#include "frontend/library/formats.h"
#include "frontend/library/library_calls.h"
#include "frontend/library/primitives.h"
#include "frontend/library/variadic.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/activation.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/array_lengths.h"
#include "frontend/translate/assembly.h"
#include "frontend/translate/assertions.h"
#include "frontend/translate/atomics.h"
#include "frontend/translate/builtins.h"
#include "frontend/translate/calls.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/jumps.h"
#include "frontend/translate/locals.h"
#include "frontend/translate/loops.h"
#include "frontend/translate/order.h"
#include "frontend/translate/places.h"
#include "frontend/translate/promises.h"
#include "frontend/translate/statements.h"

namespace stratify::frontend {

/// The parts that translate the body of one function, or of one model at one call.
struct Translator {
  Translator(Linker& program, BodyBuilder& output, FunctionSymbol symbol, const ModelCall* call = nullptr)
      : linker(program), body(output), function(symbol), model_call(call), facts(symbol.decl) {}
  Translator(const Translator&) = delete;

  Linker& linker;
  BodyBuilder& body;
  const FunctionSymbol function;
  const ModelCall* const model_call;
  const BodyFacts facts;

  Accesses accesses{*this};
  Activation activation{*this};
  Annotations annotations{*this};
  Arithmetic arithmetic{*this};
  ArrayLengths lengths{*this};
  Assembly assembly{*this};
  Assertions assertions{*this};
  Atomics atomics{*this};
  Builtins builtins{*this};
  Calls calls{*this};
  Checks checks{*this};
  EvaluationOrder order{*this};
  Expressions expressions{*this};
  Formats formats{*this};
  Jumps jumps{*this};
  LibraryCalls library{*this};
  Locals locals{*this};
  Loops loops{*this};
  Places places{*this};
  Primitives primitives{*this};
  Promises promises{*this};
  InterruptMask interrupts{*this};
  Kernels kernels{*this};
  LinkerSections sections{*this};
  Statements statements{*this};
  Variadic variadic{*this};
};

/// Gives the function `id` its parameters and body.
void define_function(Linker& linker, ir::FunctionId id, FunctionSymbol function);

}  // namespace stratify::frontend
