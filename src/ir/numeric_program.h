#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "ir/graph.h"
#include "stratify/results.h"

/// What remains once memory has become numbers: procedures over integers, floats and tables of them. Every
/// execution of the source program is one of its numeric program.
namespace stratify::ir {

using ProcedureId = std::uint32_t;

struct Variable {
  /// The C lvalue or pointer that it stands for, or empty if it is internal.
  std::string name;
  Type type;  ///< For a table, that of its elements.
  /// Each activation of the owner has its own copy, which starts with any value and which calls leave alone.
  /// Without an owner there is one copy, which starts with any value too.
  ProcedureId owner = none;
  FunctionId function = none;  ///< The source function that declares it, if any.
  /// A table maps every integer index to a value or to nothing. An execution that would use an element
  /// without a value does not exist; an arm of `select` that is not taken is not used.
  bool is_table = false;
  /// For a table that is only used at indices from 0 to `length - 1`; zero if there is no such bound.
  std::uint64_t length = 0;
  /// The number is a label, such as the object that a pointer points to: linear relations over it are
  /// useless.
  bool is_label = false;
};

/// Sets one element of a table.
struct Write {
  VarId table;
  Expr index;
  Expr value;
};

/// Sets the elements of a table to `value`, which is evaluated anew for each, or to nothing.
struct Reset {
  VarId table;
  std::optional<Expr> value;
  /// If set, each element may also stay as it is.
  bool is_weak = false;
  /// Constants for the elements from index 0 on, in place of `value`.
  std::vector<Expr> leading;
};

/// Binds the callee's parameters, runs it, and assigns its results to `targets`. All are scalars, and each
/// value fits the variable that receives it.
struct Invoke {
  ProcedureId callee;
  std::vector<Expr> arguments;
  std::vector<VarId> targets;
  std::uint32_t context = none;
};

using Instruction = std::variant<Assign, Assume, Check, Write, Reset, Invoke>;

/// A variable whose value is that of a C expression at some loop head.
struct Observable {
  VarId variable;
  std::string text;     ///< Binds like a primary expression: `i`, `queue.head`, `(p - cells)`.
  VarId source = none;  ///< The variable of the source that it is, if any.
};

/// A source loop in one calling context. A source loop with no instance is unreachable.
struct LoopInstance {
  LoopId source;
  BlockId head;
  std::vector<Observable> observables;
};

/// A function with the calls that were expanded into it.
struct Procedure {
  FunctionId function = none;
  VarSet owned;
  std::vector<VarId> parameters;
  std::vector<VarId> results;
  Graph<Instruction> graph;
  std::vector<LoopInstance> loops;
};

/// One call in a chain of calls.
struct Context {
  std::uint32_t caller = none;  ///< The context of the call itself; `none` at the top of a procedure.
  FunctionId callee = none;
  Position position;
};

/// A place where an entry function has just returned. One with no such place that is reached never returns.
struct EntryReturn {
  FunctionId function;
  ProcedureId procedure;
  BlockId block;              ///< Starts right after the return.
  std::optional<Expr> value;  ///< The integer result, at the start of the block.
};

struct NumericProgram {
  static constexpr ProcedureId start = 0;

  std::vector<Variable> variables;
  std::vector<Procedure> procedures;
  std::vector<Context> contexts;
  std::vector<EntryReturn> returns;
  /// The checks, in order, that were left out or settled at some place where they pass.
  std::vector<CheckId> passed_elsewhere;
  /// The functions, in order, of which some calls were left out, with their loops.
  std::vector<FunctionId> skipped_functions;

  Expr use(VarId variable) const { return Expr::variable(variable, variables[variable].type); }
};

}  // namespace stratify::ir
