#include "domains/polyhedra/cone.h"

#include "domains/polyhedra/conversion.h"

namespace stratify::domains::polyhedra {
namespace {

/// Clears a column in all rows but `pivot`, whose own entry there is positive.
template <typename N>
void eliminate(Matrix<N>& rows, const N* pivot, std::size_t column) {
  for (std::size_t i = 0; i < rows.size(); ++i)
    if (N* row = rows[i]; row != pivot && row[column] != 0)
      combine(row, pivot[column], row, -row[column], pivot, rows.width());
}

}  // namespace

template <typename N>
void System<N>::canonicalize() {
  std::size_t rank = 0;
  for (std::size_t column = width(); column-- > 0 && rank < linear.size();) {
    std::size_t found = rank;
    while (found < linear.size() && linear[found][column] == 0) ++found;
    if (found == linear.size()) continue;
    linear.swap_rows(rank, found);
    N* pivot = linear[rank++];
    if (pivot[column] < 0) negate(pivot, width());
    eliminate(linear, pivot, column);
    eliminate(conic, pivot, column);
  }
  linear.truncate(rank);
}

template <typename N>
Cone<N> Cone<N>::universe(std::size_t width) {
  Cone result(width);
  result.constraints.conic.append()[0] = 1;
  result.generators.conic.append()[0] = 1;
  for (std::size_t column = width; column-- > 1;) result.generators.linear.append()[column] = 1;
  return result;
}

template <typename N>
bool Cone<N>::is_empty() const {
  for (std::size_t i = 0; i < generators.conic.size(); ++i)
    if (generators.conic[i][0] != 0) return false;
  return true;
}

template <typename N>
bool Cone<N>::contains(const System<N>& others) const {
  for (std::size_t i = 0; i < constraints.linear.size(); ++i)
    if (!satisfies(constraints.linear[i], true, others)) return false;
  for (std::size_t i = 0; i < constraints.conic.size(); ++i)
    if (!satisfies(constraints.conic[i], false, others)) return false;
  return true;
}

template <typename N>
void Cone<N>::add_constraints(const System<N>& added, Work& work) {
  convert(added, constraints, generators, work);
}

template <typename N>
void Cone<N>::add_generators(const System<N>& added, Work& work) {
  convert(added, generators, constraints, work);
}

template <typename N>
void Cone<N>::assign(std::size_t column, const N* expr, Work& work) {
  if (expr[column] != 0) return assign_invertible(column, expr);
  System<N> added(width());
  N* row = added.linear.append();
  row[column] = 1;
  add_generators(added, work);
  std::copy_n(expr, width(), row);
  row[column] = -1;
  add_constraints(added, work);
}

template <typename N>
void Cone<N>::assign_invertible(std::size_t column, const N* expr) {
  for (Matrix<N>* rows : {&generators.linear, &generators.conic}) {
    for (std::size_t i = 0; i < rows->size(); ++i) {
      N* row = (*rows)[i];
      row[column] = dot(row, expr, width());
      make_primitive(row, width());
    }
  }
  // With `x' = a*x + e`, the constraint `c*x + r` becomes `|a|*r + c*sign(a)*(x' - e)`. Adding `|a|*c*x`
  // to the first term and taking it from the second makes that a combination of two whole rows.
  const bool is_increasing = expr[column] > 0;
  const N scale = is_increasing ? expr[column] : -expr[column];
  Scratch<N> shift(expr, expr + width());
  shift[column] = plus(shift[column], N(-1));
  for (Matrix<N>* rows : {&constraints.linear, &constraints.conic}) {
    for (std::size_t i = 0; i < rows->size(); ++i)
      if (N* row = (*rows)[i]; row[column] != 0)
        combine(row, scale, row, is_increasing ? -row[column] : N(row[column]), shift.data(), width());
  }
  constraints.canonicalize();
  generators.canonicalize();
}

template struct System<Word>;
template struct System<Integer>;
template struct Cone<Word>;
template struct Cone<Integer>;

}  // namespace stratify::domains::polyhedra
