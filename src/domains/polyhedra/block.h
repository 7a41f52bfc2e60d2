#pragma once

#include <variant>

#include "domains/factors.h"
#include "domains/polyhedra/cone.h"
#include "domains/polyhedra/extent.h"

namespace stratify::domains::polyhedra {

/// A non-empty polyhedron that is no product of smaller ones. Column `i + 1` is `variables()[i]`.
class Block : public Counted {
 public:
  Block(VarSet variables, Cone<Word> cone) : variables_(std::move(variables)), cone_(std::move(cone)) {}
  /// Goes back to machine words if the cone fits them.
  Block(VarSet variables, Cone<Integer> cone);

  const VarSet& variables() const { return variables_; }
  bool is_wide() const { return cone_.index() == 1; }
  template <typename Visitor>
  auto visit(const Visitor& visitor) const {
    return is_wide() ? visitor(*std::get_if<1>(&cone_)) : visitor(*std::get_if<0>(&cone_));
  }

  std::size_t vertex_count() const;
  std::size_t weight() const;
  void append_constraints(std::vector<Constraint>& constraints) const;
  /// Adds the range of those terms that are on our variables to `sum`, and returns their number.
  std::size_t add_extent(const LinearExpr& expr, Extent& sum) const;
  /// Requires the same variables.
  bool contains(const Block& other) const;
  bool operator==(const Block& other) const;

 private:
  VarSet variables_;
  std::variant<Cone<Word>, Cone<Integer>> cone_;
};

/// Fills a row of zeros with the expression, all of whose variables must be among `variables`.
template <typename N>
void write_row(N* row, const LinearExpr& expr, const VarSet& variables) {
  row[0] = number_cast<N>(expr.constant());
  for (const auto& term : expr.terms())
    row[1 + rank(variables, term.variable)] = number_cast<N>(term.coefficient);
}

}  // namespace stratify::domains::polyhedra
