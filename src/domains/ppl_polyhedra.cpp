#include "domains/ppl_polyhedra.h"

#include "domains/factors.h"

#define PPL_NO_AUTOMATIC_INITIALIZATION
#include <mutex>
#include <ppl.hh>

namespace stratify::domains {
namespace {

namespace ppl = Parma_Polyhedra_Library;

/// Guards PPL's own global state.
struct Library {
  Library() {
    ppl::initialize();
    // PPL rounds upwards for its floating-point domains, which would change the rest of the program's
    // results.
    ppl::restore_pre_PPL_rounding();
  }
  std::recursive_mutex mutex;
};

[[nodiscard]] std::unique_lock<std::recursive_mutex> lock_library() {
  static Library library;
  return std::unique_lock(library.mutex);
}

mpz_class to_gmp(const Integer& value) {
  return value.fits_int64() ? mpz_class(static_cast<long>(value.to_int64())) : mpz_class(value.to_string());
}

Integer from_gmp(const mpz_class& value) {
  return value.fits_slong_p() ? Integer(value.get_si()) : *Integer::parse(value.get_str());
}

/// A partial function on dimensions, as `map_space_dimensions` wants it.
struct Permutation {
  std::vector<ppl::dimension_type> image;

  bool has_empty_codomain() const { return image.empty(); }
  ppl::dimension_type max_in_codomain() const { return image.size() - 1; }
  bool maps(ppl::dimension_type from, ppl::dimension_type& to) const {
    to = image[from];
    return true;
  }
};

}  // namespace

struct PplPolyhedra::Space {
  VarSet variables;  // Dimension `i` is `variables[i]`.
  ppl::C_Polyhedron shape;

  ppl::Variable dimension(VarId variable) const { return ppl::Variable(rank(variables, variable)); }

  ppl::Linear_Expression translate(const LinearExpr& expr) const {
    ppl::Linear_Expression result(to_gmp(expr.constant()));
    for (const auto& term : expr.terms())
      add_mul_assign(result, to_gmp(term.coefficient), dimension(term.variable));
    return result;
  }

  void extend(const VarSet& more) {
    const VarSet added = set_difference(more, variables);
    if (added.empty()) return;
    shape.add_space_dimensions_and_embed(added.size());
    const VarSet all = set_union(variables, added);
    Permutation order;
    for (const VarId variable : variables) order.image.push_back(rank(all, variable));
    for (const VarId variable : added) order.image.push_back(rank(all, variable));
    if (!std::is_sorted(order.image.begin(), order.image.end())) shape.map_space_dimensions(order);
    variables = all;
  }

  void remove(const VarSet& unwanted) {
    ppl::Variables_Set dimensions;
    for (const VarId variable : set_intersection(variables, unwanted)) dimensions.insert(dimension(variable));
    shape.remove_space_dimensions(dimensions);
    variables = set_difference(variables, unwanted);
  }

  void remove_unconstrained() {
    VarSet unconstrained;
    for (const VarId variable : variables)
      if (!shape.constrains(dimension(variable))) unconstrained.push_back(variable);
    remove(unconstrained);
  }

  /// Calls `use` on `other` as a polyhedron of this space, which includes its variables.
  template <typename Use>
  auto with_aligned(const Space& other, Use use) const {
    if (other.variables == variables) return use(other.shape);
    Space copy = other;
    copy.extend(variables);
    return use(copy.shape);
  }
};

PplPolyhedra::PplPolyhedra(Widening widening) : widening_(widening) {
  const auto lock = lock_library();
  space_ = std::make_unique<Space>();
}

PplPolyhedra::PplPolyhedra(const PplPolyhedra& other) : widening_(other.widening_) {
  const auto lock = lock_library();
  space_ = std::make_unique<Space>(*other.space_);
}

PplPolyhedra::PplPolyhedra(PplPolyhedra&& other) noexcept = default;
PplPolyhedra::~PplPolyhedra() = default;

PplPolyhedra& PplPolyhedra::operator=(PplPolyhedra other) noexcept {
  space_.swap(other.space_);
  widening_ = other.widening_;
  return *this;
}

PplPolyhedra PplPolyhedra::bottom() const {
  PplPolyhedra result = top();
  result.add(contradiction());
  return result;
}

bool PplPolyhedra::is_bottom() const {
  const auto lock = lock_library();
  return space_->shape.is_empty();
}

void PplPolyhedra::add_all(std::span<const Constraint> constraints) {
  const auto lock = lock_library();
  VarSet used;
  for (const Constraint& constraint : constraints) used = set_union(used, constraint.expr.variables());
  space_->extend(used);
  for (const Constraint& constraint : constraints) {
    const ppl::Linear_Expression expr = space_->translate(constraint.expr);
    space_->shape.add_constraint(constraint.is_equality ? expr == 0 : expr >= 0);
  }
}

void PplPolyhedra::assign(VarId variable, const LinearExpr& expr) {
  const auto lock = lock_library();
  space_->extend(set_union(expr.variables(), {variable}));
  space_->shape.affine_image(space_->dimension(variable), space_->translate(expr));
}

void PplPolyhedra::forget(const VarSet& variables) {
  const auto lock = lock_library();
  space_->remove(variables);
}

bool PplPolyhedra::mentions(const VarSet& variables) const { return overlap(variables, space_->variables); }

Interval PplPolyhedra::bounds(const LinearExpr& expr) const {
  const auto lock = lock_library();
  if (is_bottom()) return Interval::empty();
  if (!includes(space_->variables, expr.variables())) return Interval::all();
  const ppl::Linear_Expression objective = space_->translate(expr);
  Interval result;
  mpz_class numerator;
  mpz_class denominator;
  bool reached = false;
  if (space_->shape.minimize(objective, numerator, denominator, reached))
    result.low = ceil_divide(from_gmp(numerator), from_gmp(denominator));
  if (space_->shape.maximize(objective, numerator, denominator, reached))
    result.high = floor_divide(from_gmp(numerator), from_gmp(denominator));
  return result;
}

std::vector<Constraint> PplPolyhedra::constraints() const {
  const auto lock = lock_library();
  if (is_bottom()) return {contradiction()};
  std::vector<Constraint> result;
  for (const ppl::Constraint& row : space_->shape.minimized_constraints()) {
    LinearExpr expr(from_gmp(row.inhomogeneous_term()));
    for (ppl::dimension_type i = 0; i < row.space_dimension(); ++i)
      expr.add_term(space_->variables[i], from_gmp(row.coefficient(ppl::Variable(i))));
    if (!expr.is_constant()) result.push_back({std::move(expr), row.is_equality()});
  }
  return result;
}

VarSet PplPolyhedra::variables() const { return space_->variables; }

/// Asking PPL for its sizes would minimise the polyhedron, so this estimates them.
std::size_t PplPolyhedra::weight() const { return 1 + 4 * space_->variables.size(); }

bool leq(const PplPolyhedra& a, const PplPolyhedra& b) {
  const auto lock = lock_library();
  if (!includes(a.space_->variables, b.space_->variables)) {
    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): changed through its pointer.
    PplPolyhedra wider = a;
    wider.space_->extend(b.space_->variables);
    return leq(wider, b);
  }
  return a.space_->with_aligned(*b.space_,
                                [&](const auto& shape) { return shape.contains(a.space_->shape); });
}

PplPolyhedra join(const PplPolyhedra& a, const PplPolyhedra& b) {
  const auto lock = lock_library();
  PplPolyhedra result = a;
  PplPolyhedra::Space& space = *result.space_;
  space.extend(b.space_->variables);
  space.with_aligned(*b.space_, [&](const auto& shape) { space.shape.poly_hull_assign(shape); });
  space.remove_unconstrained();
  return result;
}

PplPolyhedra meet(const PplPolyhedra& a, const PplPolyhedra& b) {
  const auto lock = lock_library();
  PplPolyhedra result = a;
  PplPolyhedra::Space& space = *result.space_;
  space.extend(b.space_->variables);
  space.with_aligned(*b.space_, [&](const auto& shape) { space.shape.intersection_assign(shape); });
  return result;
}

PplPolyhedra widen(const PplPolyhedra& a, const PplPolyhedra& b) {
  const auto lock = lock_library();
  PplPolyhedra result = b;
  result.widening_ = a.widening_;
  PplPolyhedra::Space& space = *result.space_;
  space.extend(a.space_->variables);
  // With redundant constraints the result would depend on how the operand was built.
  space.shape.minimized_constraints();
  space.with_aligned(*a.space_, [&](const auto& shape) {
    if (a.widening_ == Widening::bhrz03) {
      space.shape.BHRZ03_widening_assign(shape);
    } else {
      space.shape.H79_widening_assign(shape);
    }
  });
  space.remove_unconstrained();
  return result;
}

}  // namespace stratify::domains
