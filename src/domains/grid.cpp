#include "domains/grid.h"

#include "domains/basics.h"
#include "domains/factors.h"

namespace stratify::domains {
namespace {

VarId pivot(const LinearExpr& step) { return step.terms().front().variable; }
const Integer& pivot_entry(const LinearExpr& step) { return step.terms().front().coefficient; }

/// The change of `expr` along a vector.
Integer slope(const LinearExpr& expr, const LinearExpr& vector) {
  Integer sum;
  for (const auto& [variable, coefficient] : expr.terms())
    if (const Integer entry = vector.coefficient(variable); !entry.is_zero()) sum += coefficient * entry;
  return sum;
}

void set_entry(LinearExpr& vector, VarId variable, const Integer& value) {
  vector.add_term(variable, value - vector.coefficient(variable));
}

/// Euclid's algorithm on two vectors with a linear measure each: they span the same lattice afterwards, and
/// the measure of `b` is zero.
void euclid(LinearExpr& a, Integer& measure_a, LinearExpr& b, Integer measure_b) {
  while (!measure_b.is_zero()) {
    if (!measure_a.is_zero()) {
      const Integer quotient = measure_b / measure_a;
      b.add_multiple(a, -quotient);
      measure_b -= quotient * measure_a;
      if (measure_b.is_zero()) return;
    }
    std::swap(a, b);
    std::swap(measure_a, measure_b);
  }
}

struct Fraction {
  LinearExpr numerator;
  Integer denominator = 1;

  void add_multiple(const Fraction& other, const Integer& factor) {
    numerator = std::move(numerator) * other.denominator;
    numerator.add_multiple(other.numerator, factor * denominator);
    denominator *= other.denominator;
    const Integer common = gcd(gcd(numerator.content(), numerator.constant()), denominator);
    numerator.divide(common);
    denominator /= common;
  }
};

/// The same congruence with the coefficients that are nearest to zero.
Congruence with_small_coefficients(const LinearExpr& expr, const Integer& modulus) {
  const auto nearest = [&](const Integer& value) {
    const Integer rest = modulo(value, modulus);
    return rest + rest > modulus ? rest - modulus : rest;
  };
  LinearExpr result(-modulo(-expr.constant(), modulus));
  for (const auto& [variable, coefficient] : expr.terms()) result.add_term(variable, nearest(coefficient));
  return {std::move(result), modulus};
}

}  // namespace

void Grid::Lattice::include(VarId variable) {
  if (contains(variables, variable)) return;
  insert(variables, variable);
  insert_step(Vector::of(variable));
}

void Grid::Lattice::insert_step(Vector step) {
  while (!step.is_constant()) {
    const auto place = std::ranges::lower_bound(steps, pivot(step), {}, pivot);
    if (place == steps.end() || pivot(*place) != pivot(step)) {
      steps.insert(place, pivot_entry(step).sign() > 0 ? std::move(step) : -step);
      return;
    }
    Integer entry = pivot_entry(*place);
    euclid(*place, entry, step, pivot_entry(step));
    if (entry.sign() < 0) *place = -*place;
    reduce(*place, place - steps.begin() + 1);  // Entries would otherwise grow with each insertion.
  }
}

/// Brings each entry that is under a pivot into [0, pivot). The result is zero if the steps span the vector.
void Grid::Lattice::reduce(Vector& vector, std::size_t first_step) const {
  for (std::size_t i = first_step; i < steps.size(); ++i) {
    const Integer entry = vector.coefficient(pivot(steps[i]));
    if (entry.sign() < 0 || entry >= pivot_entry(steps[i]))
      vector.add_multiple(steps[i], -floor_divide(entry, pivot_entry(steps[i])));
  }
}

void Grid::Lattice::settle(std::vector<Vector> loose) {
  for (Vector& step : loose) insert_step(std::move(step));
  for (std::size_t i = steps.size(); i-- > 0;) reduce(steps[i], i + 1);
  reduce(origin);
  std::erase_if(steps, [&](const Vector& step) {
    const bool is_free = step.terms().size() == 1 && pivot_entry(step) == 1;
    if (is_free) erase(variables, pivot(step));
    return is_free;
  });
}

template <typename Predicate>
std::vector<Grid::Vector> Grid::Lattice::take_steps(const Predicate& is_taken) {
  std::vector<Vector> taken;
  for (Vector& step : steps)
    if (is_taken(step)) taken.push_back(std::exchange(step, {}));
  std::erase_if(steps, [](const Vector& step) { return step.is_constant(); });
  return taken;
}

Grid Grid::bottom() {
  Grid result;
  result.is_bottom_ = true;
  return result;
}

const Grid::Lattice& Grid::read() const {
  static const Lattice everything;
  return lattice_ ? *lattice_ : everything;
}

Grid::Lattice& Grid::edit() {
  if (!lattice_ || !lattice_.is_unique()) lattice_ = Shared<Lattice>(new Lattice(read()));
  return lattice_.edit();
}

void Grid::add(const LinearExpr& expr, const Integer& modulus) {
  const Residue known = residue(expr);
  const auto divides = [](const Integer& a, const Integer& b) { return (a.is_zero() ? b : b % a).is_zero(); };
  if (divides(modulus, known.modulus) && divides(modulus, known.remainder)) return;
  if (!divides(gcd(modulus, known.modulus), known.remainder)) {
    *this = bottom();
    return;
  }
  Lattice& lattice = edit();
  for (const auto& term : expr.terms()) lattice.include(term.variable);
  // All the change of `expr` is gathered in one step, which moves the origin to a solution and is dropped.
  // It starts as standing still, which changes `expr` by the modulus for all that it matters.
  Vector carrier;
  Integer change = modulus;
  std::vector<Vector> loose =
      lattice.take_steps([&](const Vector& step) { return !slope(expr, step).is_zero(); });
  for (Vector& step : loose) euclid(carrier, change, step, slope(expr, step));
  lattice.origin.add_multiple(carrier, -(expr.constant() + slope(expr, lattice.origin)) / change);
  lattice.settle(std::move(loose));
}

void Grid::assign(VarId variable, const LinearExpr& expr) {
  if (is_bottom_) return;
  Lattice& lattice = edit();
  for (const auto& term : expr.terms()) lattice.include(term.variable);
  insert(lattice.variables, variable);
  set_entry(lattice.origin, variable, expr.constant() + slope(expr, lattice.origin));
  std::vector<Vector> loose =
      lattice.take_steps([&](const Vector& step) { return slope(expr, step) != step.coefficient(variable); });
  for (Vector& step : loose) set_entry(step, variable, slope(expr, step));
  lattice.settle(std::move(loose));
}

void Grid::forget(const VarSet& variables) {
  if (!overlap(variables, read().variables)) return;
  Lattice& lattice = edit();
  const auto is_forgotten = [&](const LinearExpr::Term& term) { return contains(variables, term.variable); };
  const auto clear = [&](Vector& vector) {
    for (std::size_t i = vector.terms().size(); i-- > 0;)
      if (is_forgotten(vector.terms()[i])) set_entry(vector, vector.terms()[i].variable, 0);
  };
  std::vector<Vector> loose =
      lattice.take_steps([&](const Vector& step) { return std::ranges::any_of(step.terms(), is_forgotten); });
  std::ranges::for_each(loose, clear);
  clear(lattice.origin);
  lattice.variables = set_difference(lattice.variables, variables);
  lattice.settle(std::move(loose));
}

Residue Grid::residue(const LinearExpr& expr) const {
  if (is_bottom_) return {};
  const Lattice& lattice = read();
  Integer modulus;
  for (const auto& [variable, coefficient] : expr.terms())
    if (!contains(lattice.variables, variable)) modulus = gcd(modulus, coefficient);
  for (auto step = lattice.steps.begin(); modulus != 1 && step != lattice.steps.end(); ++step)
    modulus = gcd(modulus, slope(expr, *step));
  const Integer value = expr.constant() + slope(expr, lattice.origin);
  return {modulus, modulus.is_zero() ? value : modulo(value, modulus)};
}

// Solves `x = origin + sum of t_i * steps[i]` for the `t_i` by substitution. Each must be an integer, and a
// variable that is no pivot gives an equality.
std::vector<Congruence> Grid::congruences() const {
  if (is_bottom_) return {{LinearExpr(1), 0}};
  const Lattice& lattice = read();
  std::vector<Congruence> result;
  std::vector<Fraction> counts;
  for (const VarId variable : lattice.variables) {
    Fraction rest{LinearExpr::of(variable) - lattice.origin.coefficient(variable)};
    for (std::size_t i = 0; i < counts.size(); ++i)
      if (const Integer entry = lattice.steps[i].coefficient(variable); !entry.is_zero())
        rest.add_multiple(counts[i], -entry);
    if (counts.size() == lattice.steps.size() || pivot(lattice.steps[counts.size()]) != variable) {
      result.push_back({std::move(rest.numerator), 0});
      continue;
    }
    const Integer& stride = pivot_entry(lattice.steps[counts.size()]);
    rest.denominator *= stride;
    if (rest.denominator != 1) result.push_back(with_small_coefficients(rest.numerator, rest.denominator));
    counts.push_back(std::move(rest));
  }
  return result;
}

bool leq(const Grid& a, const Grid& b) {
  if (a.is_bottom_ || b.is_bottom_) return a.is_bottom_;
  if (a.lattice_ == b.lattice_) return true;
  const Grid::Lattice& outer = b.read();
  if (!includes(a.variables(), outer.variables)) return false;
  const auto is_spanned = [&](const Grid::Vector& vector) {
    Grid::Vector rest;
    for (const auto& [variable, entry] : vector.terms())
      if (contains(outer.variables, variable)) rest.add_term(variable, entry);
    outer.reduce(rest);
    return rest.is_constant();
  };
  return is_spanned(a.read().origin - outer.origin) && std::ranges::all_of(a.read().steps, is_spanned);
}

Grid join(const Grid& a, const Grid& b) {
  if (leq(b, a)) return a;
  if (a.is_bottom_) return b;
  Grid result = a;
  Grid::Lattice& lattice = result.edit();
  // What is free on either side is free in the join, so it gets a step of its own.
  const Grid::Lattice& other = b.read();
  for (const VarId variable : other.variables) lattice.include(variable);
  std::vector<Grid::Vector> loose;
  for (const VarId variable : set_difference(lattice.variables, other.variables))
    loose.push_back(Grid::Vector::of(variable));
  loose.insert(loose.end(), other.steps.begin(), other.steps.end());
  loose.push_back(other.origin - lattice.origin);
  lattice.settle(std::move(loose));
  return result;
}

Grid meet(const Grid& a, const Grid& b) {
  if (leq(a, b)) return a;
  if (leq(b, a)) return b;
  Grid result = a;
  for (const auto& [expr, modulus] : b.congruences()) result.add(expr, modulus);
  return result;
}

Grid project(const Grid& a, const VarSet& kept) { return forget_others(a, kept); }

}  // namespace stratify::domains
