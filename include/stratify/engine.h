#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "stratify/domain.h"
#include "stratify/options.h"

/// The five schemes, for a program and a domain of the caller's own. Neither need be about numbers.
namespace stratify::engine {

using Variable = std::uint32_t;
using Point = std::uint32_t;

struct Settings {
  Scheme scheme = Scheme::restricted;
  Dependencies dependencies = Dependencies::data;
  unsigned delay = 0;      ///< Joins before the first widening.
  unsigned narrowing = 2;  ///< Descending iterations.
};

/// A move from one point to another. One that writes nothing is a guard.
struct Edge {
  Point from;
  Point to;
  std::vector<Variable> writes;
  std::vector<Variable> reads;
};

/// The compiled engine sees the caller's values only through these.
namespace detail {

using Erased = std::shared_ptr<const void>;

struct Operations {
  bool (*is_bottom)(const Erased&);
  bool (*leq)(const Erased&, const Erased&);
  Erased (*join)(const Erased&, const Erased&);
  Erased (*meet)(const Erased&, const Erased&);
  Erased (*widen)(const Erased&, const Erased&);
  Erased (*project)(const Erased&, const std::vector<Variable>&);
  std::function<Erased(std::size_t edge, const Erased&)> follow;
};

std::vector<Erased> solve(Variable variables, Point points, const std::vector<Edge>& edges,
                          const Operations& operations, const Erased& initial, const Erased& bottom,
                          const Settings& settings);

}  // namespace detail

/// A control-flow graph whose edges act on values of `D`.
template <Domain D>
class Program {
 public:
  /// The states after an edge, given those before it. It may change only what the edge `writes`.
  using Effect = std::function<D(const D&)>;

  static constexpr Point start = 0;

  Variable add_variable() { return variables_++; }
  Point add_point() { return points_++; }
  void add_edge(Edge edge, Effect effect) {
    edges_.push_back(std::move(edge));
    effects_.push_back(std::move(effect));
  }

  /// An invariant for each point, given the states at `start`. Throws `InputError` if an edge names a point
  /// or a variable that was not added.
  std::vector<D> solve(const D& initial, const D& bottom, const Settings& settings = {}) const {
    using Value = const detail::Erased&;
    const detail::Operations operations{
        [](Value a) { return open(a).is_bottom(); },
        [](Value a, Value b) { return leq(open(a), open(b)); },
        [](Value a, Value b) { return seal(join(open(a), open(b))); },
        [](Value a, Value b) { return seal(meet(open(a), open(b))); },
        [](Value a, Value b) { return seal(widen(open(a), open(b))); },
        [](Value a, const std::vector<Variable>& kept) { return seal(project(open(a), kept)); },
        [this](std::size_t edge, Value a) { return seal(effects_[edge](open(a))); }};
    std::vector<D> invariants;
    for (Value value :
         detail::solve(variables_, points_, edges_, operations, seal(initial), seal(bottom), settings)) {
      invariants.push_back(open(value));
    }
    return invariants;
  }

 private:
  static detail::Erased seal(D value) { return std::make_shared<const D>(std::move(value)); }
  static const D& open(const detail::Erased& value) { return *static_cast<const D*>(value.get()); }

  Variable variables_ = 0;
  Point points_ = 1;
  std::vector<Edge> edges_;
  std::vector<Effect> effects_;
};

}  // namespace stratify::engine
