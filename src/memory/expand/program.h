#pragma once

#include <map>
#include <set>
#include <tuple>
#include <type_traits>
#include <variant>
#include <vector>

#include "ir/flow.h"
#include "ir/numeric_program.h"
#include "ir/source_program.h"

/// The source program with its calls expanded: each inlined call has its own variables and objects.
namespace stratify::memory {

using ir::BlockId;
using ir::Expr;
using ir::FunctionId;
using ir::none;
using ir::Op;
using ir::ProcedureId;
using ir::Type;

/// Names something that a pointer may point to. In an expanded program `Op::object_address` holds a label,
/// and stands for null and for the addresses of functions too.
using Label = std::uint32_t;

inline constexpr Label null_label = 0;
/// The value of a pointer that was never set.
inline constexpr Label invalid_label = 1;
/// Memory outside the program, or any exposed object.
inline constexpr Label unknown_label = 2;
/// A fixed address, which is then the offset.
inline constexpr Label device_label = 3;
inline constexpr Label first_region = 4;

/// What a label stands for.
struct Region {
  const ir::Object* object = nullptr;
  FunctionId code = none;        ///< If it is a function.
  ProcedureId procedure = none;  ///< The one that allocates it.
  /// If set, this is only the newest instance of its site, and that label stands for the rest.
  Label older = none;
  bool is_older = false;
};

/// Code outside the program gets these pointers, and may write what they reach.
struct Escape {
  std::vector<ir::Argument> pointers;
  bool all_memory = false;
  FunctionId function = none;  ///< The function without a body that is called, if that is the cause.
};

/// Control comes back from a later point, where memory and these variables may have had other values.
struct Rewind {
  VarSet variables;
};

/// Fails unless the pointer points to a function.
struct CheckCallable {
  Expr pointer;
  ir::CheckId id;
};

using Step = std::variant<ir::Assign, ir::Assume, ir::Check, ir::Declare, ir::CheckInitialized,
                          ir::CheckAccess, ir::Load, ir::Store, ir::Copy, ir::Fill, ir::MeasureString,
                          ir::Allocate, ir::EndScope, ir::Free, ir::Invoke, Escape, Rewind, CheckCallable>;

struct Local {
  const ir::SourceVariable* source = nullptr;  ///< Null for one that expansion added.
  Type type;
  ProcedureId procedure = none;
};

struct Loop {
  ir::LoopId source;
  BlockId head;
  VarSet variables;
  std::vector<Label> objects;
};

struct Routine {
  FunctionId function = none;
  std::vector<VarId> parameters;
  VarId result = none;
  ir::Graph<Step> graph;
  std::vector<std::uint32_t> contexts;  ///< Of each block.
  std::vector<Loop> loops;
  bool is_asynchronous = false;
};

/// A function, a block of its body and a place in that block.
using CallSite = std::tuple<FunctionId, BlockId, std::size_t>;

/// The functions known so far to be called other than by name.
struct CallTargets {
  std::map<CallSite, std::set<FunctionId>> indirect;
  std::set<FunctionId> handed_out;  ///< To functions without a body, which may call them back.
};

struct IndirectCall {
  CallSite site;
  Expr callee;
  std::size_t arguments;
  ProcedureId procedure;
  BlockId block;
};

struct Program {
  const ir::SourceProgram* source = nullptr;
  std::vector<Local> variables;
  std::vector<Region> regions;  ///< By label.
  std::vector<Routine> routines;
  std::vector<ir::Context> contexts;
  std::vector<ir::EntryReturn> returns;
  std::vector<IndirectCall> indirect_calls;

  Expr use(VarId variable) const { return Expr::variable(variable, variables[variable].type); }
  /// Sources number their objects from zero, and their functions too.
  static Label object_label(ir::ObjectId object) { return first_region + object; }
  Label function_label(FunctionId function) const {
    return first_region + static_cast<Label>(source->objects.size()) + function;
  }
  /// The value of a static initialiser, with labels in place of addresses.
  Expr with_labels(const Expr& constant) const;
};

/// Calls `visit` on each expression of a statement, which it may change unless the statement is constant.
template <typename Statement, typename Visit>
void for_each_expression(Statement& statement, const Visit& visit) {
  const auto visit_optional = [&](auto& expr) {
    if constexpr (std::is_same_v<std::remove_cvref_t<decltype(expr)>, Expr>) {
      visit(expr);
    } else if (expr) {
      visit(*expr);
    }
  };
  std::visit(
      [&](auto& part) {
        using Kind = std::remove_cvref_t<decltype(part)>;
        if constexpr (requires { part.value; }) visit_optional(part.value);
        if constexpr (requires { part.condition; }) visit(part.condition);
        if constexpr (requires { part.pointer; }) visit(part.pointer);
        if constexpr (requires { part.destination; }) visit(part.destination);
        if constexpr (requires { part.source; }) visit(part.source);
        if constexpr (requires { part.index; }) visit(part.index);
        if constexpr (requires { part.bytes.op(); }) visit(part.bytes);
        if constexpr (requires { part.limit; }) visit_optional(part.limit);
        if constexpr (std::is_same_v<Kind, ir::Check>) {
          for (auto& shown : part.shown) visit(shown.value);
        } else if constexpr (std::is_same_v<Kind, ir::Invoke>) {
          for (auto& argument : part.arguments) visit(argument);
        } else if constexpr (std::is_same_v<Kind, Escape>) {
          for (auto& pointer : part.pointers) visit(pointer.value);
        }
      },
      statement);
}

/// Calls `visit` on each scalar variable that a statement assigns.
template <typename Statement, typename Visit>
void for_each_target(Statement& statement, const Visit& visit) {
  std::visit(
      [&](auto& part) {
        if constexpr (requires { part.target; }) {
          if (part.target != none) visit(part.target);
        } else if constexpr (requires { part.targets; }) {
          for (auto& target : part.targets) visit(target);
        }
      },
      statement);
}

/// The variables that a step reads, with repeats.
std::vector<VarId> uses_of(const Step& step);

/// The variables live at the start of each block.
std::vector<VarSet> live_variables(const Routine& routine);

/// Turns the variables live after `step` into those live before it.
void step_back(const Step& step, VarSet& live);

}  // namespace stratify::memory
