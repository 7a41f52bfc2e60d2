#pragma once

#include <set>

#include "certify/tables.h"

namespace stratify::certify {

/// The lemmas of a proof as terms. One with a quantifier is assumed at each index at which one of its tables
/// is used, and is claimed for one arbitrary index, so the solver sees no quantifier.
class Lemmas {
 public:
  Lemmas(const ir::NumericProgram& program, Formula& formula, Encoder& encoder, Tables& tables);

  void assume(const ir::Expr& lemma, const Scope& scope, PlaceId place);
  z3::expr claim(const ir::Expr& lemma, const Scope& scope, PlaceId place);
  void note_index(VarId table, const z3::expr& index);
  void note_write(VarId table, const z3::expr& index);
  void instantiate();

 private:
  struct Universal {
    ir::Expr lemma;
    Tables::Snapshot values;
    VarSet triggers;             ///< The tables that it reads at the quantified index itself.
    std::set<unsigned> applied;  ///< The ids of indices.
  };
  struct Use {
    VarId table;
    z3::expr index;
    unsigned generation;  ///< How many instances led to it.
  };

  z3::expr encode(const ir::Expr& lemma, const Scope& scope, PlaceId place, const z3::expr& index);
  void add_universal(const ir::Expr& lemma, const Scope& scope);

  const ir::NumericProgram& program_;
  Formula& formula_;
  Encoder& encoder_;
  Tables& tables_;
  std::vector<Universal> universals_;
  VarSet summed_;
  std::vector<Use> uses_;
  std::vector<Use> writes_;
  std::set<std::pair<VarId, unsigned>> is_used_;
  std::size_t applied_uses_ = 0;
  unsigned generation_ = 0;
  std::optional<z3::expr> arbitrary_;
};

}  // namespace stratify::certify
