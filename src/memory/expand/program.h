#pragma once

#include <map>
#include <set>
#include <tuple>
#include <variant>
#include <vector>

#include "effort/ledger.h"
#include "memory/statements.h"
#include "values/findings.h"

/// The source program with its calls expanded: each inlined call has its own variables and objects.
namespace stratify::memory {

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
  std::uint32_t copy = none;  ///< Of the function that allocates it.

  bool is_heap() const { return object != nullptr && object->storage == ir::Object::Storage::heap; }
  /// A constant local is written when it is initialised; this never is.
  bool is_read_only() const {
    return object != nullptr && object->is_constant && object->storage == ir::Object::Storage::fixed;
  }
};

/// Code outside the program gets these pointers, and may write what they reach.
struct Escape {
  std::vector<ir::Argument> pointers;
  bool all_memory = false;
  bool is_asynchronous =
      false;  ///< It starts a thread or installs a handler, which may write at any later time.
  values::Reach reach;
};

/// Control comes back from a later point, where memory and these variables may have had other values.
struct Rewind {
  VarSet variables;
};

/// `id` fails unless the pointer points to a function, and `type` unless that has one of the signatures.
struct CheckCallable {
  Expr pointer;
  ir::CheckId id;
  std::vector<ir::SignatureId> signatures;
  ir::CheckId type = none;
};

using Step = std::variant<ir::Assign, ir::Assume, ir::Check, ir::Declare, ir::CheckInitialized,
                          ir::CheckAccess, ir::Load, ir::Store, ir::Copy, ir::Fill, ir::MeasureString,
                          ir::Allocate, ir::EndScope, ir::Free, ir::Invoke, Escape, Rewind, CheckCallable>;

struct Local {
  const ir::SourceVariable* source = nullptr;  ///< Null for one that expansion added.
  Type type;
  ProcedureId procedure = none;
  values::Value found;        ///< All that it is given.
  std::uint32_t copy = none;  ///< Of its function.
  VarId model = none;         ///< For one that expansion added: a variable that has the same values.
  bool may_be_unset = false;

  bool is_named() const { return source != nullptr && !source->name.empty(); }
};

struct Loop {
  ir::LoopId source;
  BlockId head;
  VarSet variables;
  std::vector<Label> objects;
};

/// A procedure to be: a function with the calls that were inlined into it.
struct Routine {
  FunctionId function = none;
  std::vector<VarId> parameters;
  VarId result = none;
  ir::Graph<Step> graph;
  std::vector<std::uint32_t> contexts;  ///< Of each block.
  std::vector<Loop> loops;
  bool is_asynchronous = false;  ///< Runs as a thread or a signal handler.
};

/// One copy of a function's body.
struct Copy {
  FunctionId function;
  std::uint32_t caller;                     ///< The copy that it was inlined into, or `none`.
  std::vector<values::ContextId> contexts;  ///< Those that it stands for, in order.
};

struct Program {
  const ir::SourceProgram* source = nullptr;
  const values::Findings* findings = nullptr;
  const std::vector<bool>* open = nullptr;  ///< By check; see `lower`.
  effort::Ledger* ledger = nullptr;
  std::vector<Copy> copies;
  std::vector<Local> variables;
  std::vector<Region> regions;  ///< By label.
  std::vector<Routine> routines;
  std::vector<ir::Context> contexts;
  std::vector<ir::EntryReturn> returns;
  std::vector<ir::CheckId> passed_elsewhere;
  std::vector<FunctionId> skipped_functions;

  Expr use(VarId variable) const { return Expr::variable(variable, variables[variable].type); }
  VarId add_variable(Type type, ProcedureId procedure);
  bool has_asynchronous_code() const;
  /// The signed integers as wide as a pointer.
  Type address_type() const { return Type::integer(8 * source->pointer_bytes, true); }
  /// The offsets of fixed addresses. The highest 64-bit ones count as negative, which keeps them small.
  Type device_type() const { return Type::integer(8 * source->pointer_bytes, source->pointer_bytes >= 8); }
  /// The objects of the source come first, then its functions, then the copies that expansion makes.
  static Label object_label(ir::ObjectId object) { return first_region + object; }
  Label function_label(FunctionId function) const {
    return first_region + static_cast<Label>(source->objects.size()) + function;
  }
  /// The value of a static initialiser, with labels in place of addresses.
  Expr with_labels(const Expr& constant) const;
};

}  // namespace stratify::memory
