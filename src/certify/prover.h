#pragma once

#include <functional>
#include <optional>
#include <unordered_map>
#include <vector>

#include "certify/formula.h"

namespace stratify::certify {

/// From best to worst.
enum class Answer { valid, undecided, invalid };

/// Asks Z3 whether a claim follows from a formula. It starts from the few hypotheses nearest to the claim,
/// which usually suffice, and ends with all of them.
class Prover {
 public:
  explicit Prover(z3::context& context);

  /// The next claims are about this formula, which may still grow.
  void use(const Formula& formula);
  Answer prove(PlaceId place, const z3::expr& claim);
  /// Which of the claims follow. It takes them together, and never calls on Z3's nonlinear arithmetic, so a
  /// false claim costs little.
  std::vector<bool> prove_each(PlaceId place, const std::vector<z3::expr>& claims);
  /// Told of each piece of work that `prove_each` does, in Z3's resource units. It may throw.
  std::function<void(std::uint64_t)> on_work;

 private:
  /// Indices of hypotheses, in order.
  using Slice = std::vector<std::size_t>;

  void index_new_hypotheses();
  std::vector<bool> places_before(PlaceId place) const;
  /// The hypotheses that at most `radius` shared symbols link to those of `frontier`.
  Slice cone(std::vector<unsigned> frontier, const std::vector<bool>& places, unsigned radius,
             bool with_costly) const;
  /// All hypotheses, except definitions that neither they nor `symbols` need.
  Slice everything(std::vector<unsigned> symbols, const std::vector<bool>& places, bool with_costly) const;
  z3::expr_vector query(PlaceId place, const z3::expr& claim, const std::vector<bool>& places,
                        const Slice& slice) const;
  /// Removes from `open` the claims that follow from the assertions, whose last denies some of them.
  void sift(const z3::expr_vector& assertions, const std::vector<z3::expr>& claims,
            std::vector<std::size_t>& open);
  z3::check_result solve_linear(const z3::expr_vector& assertions);
  z3::check_result solve_costly(const z3::expr_vector& assertions);

  z3::context& context_;
  std::optional<z3::solver> linear_;
  std::optional<z3::solver> sifter_;
  std::uint64_t work_ = 0;
  std::uint64_t last_count_ = 0;
  const Formula* formula_ = nullptr;
  std::vector<std::vector<unsigned>> symbols_;    ///< By hypothesis.
  std::unordered_map<unsigned, Slice> mentions_;  ///< By symbol.
};

}  // namespace stratify::certify
