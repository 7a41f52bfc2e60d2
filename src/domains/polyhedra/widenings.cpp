#include "domains/polyhedra/widenings.h"

#include "domains/polyhedra/saturation.h"

namespace stratify::domains::polyhedra {
namespace {

template <typename N>
struct Selection {
  System<N> stable;
  Matrix<N> unstable;
};

/// An inequality of `after` is stable if it touches `before` along a facet, or everywhere.
template <typename N>
Selection<N> select_constraints(const Cone<N>& before, const Cone<N>& after, Work& work) {
  const Matrix<N>& generators = before.generators.conic;
  BitMatrix facets = saturation(before.constraints.conic, generators, work);
  for (std::size_t i = facets.size(); i-- > 0;)
    if (before.is_positivity(i)) facets.remove(i);
  const BitMatrix faces = saturation(after.constraints.conic, generators, work);
  Selection<N> result{System<N>(after.width()), Matrix<N>(after.width())};
  result.stable.linear = after.constraints.linear;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    if (after.is_positivity(i)) continue;
    const bool is_stable =
        count_bits(faces[i], faces.width()) == generators.size() || facets.find(faces[i]) < facets.size();
    (is_stable ? result.stable.conic : result.unstable).append(after.constraints.conic[i]);
  }
  return result;
}

template <typename N>
Cone<N> solve(const System<N>& constraints, Work& work) {
  Cone<N> result = Cone<N>::universe(constraints.width());
  result.add_constraints(constraints, work);
  return result;
}

/// A measure that cannot decrease for ever in lexicographic order: the codimensions of the polyhedron and
/// of its lines, its numbers of facets and vertices, then its numbers of rays, by how few zeros they have.
template <typename N>
std::vector<std::size_t> certificate(const Cone<N>& cone) {
  enum Place { equalities, missing_lines, facets, vertices, rays };
  const std::size_t width = cone.width();
  std::vector<std::size_t> measure(rays + width);
  measure[equalities] = cone.constraints.linear.size();
  measure[missing_lines] = width - cone.generators.linear.size();
  for (std::size_t i = 0; i < cone.constraints.conic.size(); ++i) measure[facets] += !cone.is_positivity(i);
  for (std::size_t i = 0; i < cone.generators.conic.size(); ++i) {
    const N* generator = cone.generators.conic[i];
    ++measure[generator[0] != 0 ? std::size_t{vertices}
                                : rays + std::count(generator + 1, generator + width, 0)];
  }
  return measure;
}

/// At each vertex of `before` that is inside `standard`, the sum of the unstable constraints through it.
template <typename N>
System<N> combined_constraints(const Cone<N>& before, const Matrix<N>& unstable, const Cone<N>& standard) {
  const std::size_t width = before.width();
  System<N> result(width);
  for (std::size_t v = 0; v < before.generators.conic.size(); ++v) {
    const N* vertex = before.generators.conic[v];
    bool is_inside = vertex[0] != 0;
    for (std::size_t i = 0; is_inside && i < standard.constraints.conic.size(); ++i)
      is_inside = dot(vertex, standard.constraints.conic[i], width) != 0;
    if (!is_inside) continue;
    N* sum = result.conic.append();
    for (std::size_t i = 0; i < unstable.size(); ++i)
      if (dot(vertex, unstable[i], width) == 0)
        std::transform(sum, sum + width, unstable[i], sum, [](const N& a, const N& b) { return plus(a, b); });
    make_primitive(sum, width);
  }
  return result;
}

/// Turns `ray` further the way it turned from `old`, in each plane of two axes, until it meets an axis.
template <typename N>
void turn_further(N* ray, const N* old, std::size_t width) {
  for (std::size_t k = 1; k < width; ++k) {
    for (std::size_t h = k + 1; h < width && ray[k] != 0; ++h) {
      const int turn = compare_products(ray[k], old[h], ray[h], old[k]) * sign(ray[k]) * sign(ray[h]);
      if (turn != 0) ray[turn < 0 ? k : h] = 0;
    }
  }
  make_primitive(ray, width);
}

/// Rays that carry on the move from each old vertex to each new one or, if not `of_vertices`, likewise
/// for rays.
template <typename N>
System<N> evolutions(const Cone<N>& before, const Cone<N>& after, bool of_vertices, Work& work) {
  const std::size_t width = before.width();
  System<N> result(width);
  for (std::size_t i = 0; i < after.generators.conic.size(); ++i) {
    const N* moved = after.generators.conic[i];
    if ((moved[0] != 0) != of_vertices || satisfies(moved, false, before.constraints)) continue;
    work.spend(before.generators.size() * width * width * step_cost<N>);
    for (std::size_t j = 0; j < before.generators.conic.size(); ++j) {
      const N* old = before.generators.conic[j];
      if ((old[0] != 0) != of_vertices) continue;
      N* ray = result.conic.append(moved);
      if (of_vertices) {
        combine(ray, old[0], moved, -moved[0], old, width);
      } else {
        turn_further(ray, old, width);
      }
    }
  }
  return result;
}

}  // namespace

template <typename N>
Cone<N> standard_widening(const Cone<N>& before, const Cone<N>& after, Work& work) {
  const Selection<N> selection = select_constraints(before, after, work);
  return selection.unstable.empty() ? after : solve(selection.stable, work);
}

template <typename N>
Cone<N> bhrz03_widening(const Cone<N>& before, const Cone<N>& after, Work& work) {
  const std::vector<std::size_t> limit = certificate(before);
  if (certificate(after) < limit) return after;
  const Selection<N> selection = select_constraints(before, after, work);
  Cone<N> standard = solve(selection.stable, work);
  const auto is_better = [&](const Cone<N>& candidate) {
    return !candidate.contains(standard.generators) && certificate(candidate) < limit;
  };
  if (selection.unstable.size() > 1) {
    Cone<N> candidate = standard;
    candidate.add_constraints(combined_constraints(before, selection.unstable, standard), work);
    if (is_better(candidate)) return candidate;
  }
  for (const bool of_vertices : {true, false}) {
    Cone<N> candidate = after;
    candidate.add_generators(evolutions(before, after, of_vertices, work), work);
    candidate.add_constraints(standard.constraints, work);
    if (is_better(candidate)) return candidate;
  }
  return standard;
}

template Cone<Word> standard_widening(const Cone<Word>&, const Cone<Word>&, Work&);
template Cone<Integer> standard_widening(const Cone<Integer>&, const Cone<Integer>&, Work&);
template Cone<Word> bhrz03_widening(const Cone<Word>&, const Cone<Word>&, Work&);
template Cone<Integer> bhrz03_widening(const Cone<Integer>&, const Cone<Integer>&, Work&);

}  // namespace stratify::domains::polyhedra
