#pragma once

#include <llvm/ADT/SparseBitVector.h>

#include <set>

#include "ir/flow.h"
#include "ir/source_program.h"

namespace stratify::frontend {

using ObjectSet = llvm::SparseBitVector<>;

/// The objects that each pointer may come from, whatever the flow, the call and the offset (Andersen, 1994).
/// A pointer that was an integer or came from outside has none: the analysis itself treats that as unknown.
class Provenance {
 public:
  explicit Provenance(const ir::SourceProgram& program);

  ObjectSet of(const ir::Expr& pointer) const;
  /// The objects, and all that they lead to.
  ObjectSet reach(ObjectSet objects) const;
  /// The function, and all that it may call before it returns.
  std::set<ir::FunctionId> call_tree(ir::FunctionId function) const;
  std::vector<ir::FunctionId> callees(const ir::Call& call) const;

 private:
  void note_addresses(const ir::Expr& expr);
  void flow(const ir::Statement& statement);
  void add(ObjectSet& into, const ObjectSet& objects) { has_grown_ = (into |= objects) || has_grown_; }
  ObjectSet contents(const ObjectSet& objects) const;

  const ir::SourceProgram& program_;
  std::vector<ObjectSet> variables_;
  std::vector<ObjectSet> contents_;
  std::set<ir::FunctionId> address_taken_;
  bool has_grown_ = true;
};

/// Visits the expressions that a statement evaluates.
void for_each_operand(ir::Statement& statement, const std::function<void(ir::Expr&)>& visit);

}  // namespace stratify::frontend
