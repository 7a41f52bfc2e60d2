#pragma once

#include <optional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "fixpoint/schemes/classic.h"
#include "fixpoint/schemes/restricted.h"
#include "fixpoint/schemes/upto.h"
#include "fixpoint/schemes/widening1.h"
#include "fixpoint/schemes/widening2.h"

namespace stratify::fixpoint {

/// The values at some loop heads.
template <Domain D>
using HeadValues = std::vector<std::pair<Node, D>>;

/// Solves the program restricted to a stratum, beginning each ascent as told.
template <Domain D>
using SolveStratum = std::function<HeadValues<D>(std::size_t stratum, const Begin<D>& begin)>;

/// Whether a stratum can add anything at a head. Saying no is always sound.
using Matters = std::function<bool(Node head, const strata::Stratum& stratum)>;

/// Solves the strata one by one, each within what its immediate predecessors proved.
template <template <typename> typename Sequence, Domain D>
void solve_in_turn(std::span<const strata::Stratum> strata, const SolveStratum<D>& solve_stratum) {
  struct Results {
    std::vector<std::size_t> strata;
    std::unordered_map<std::size_t, D> values;
  };
  std::unordered_map<Node, Results> proved;
  for (std::size_t index = 0; index < strata.size(); ++index) {
    std::unordered_map<Node, std::optional<D>> known_at;
    const Begin<D> begin = [&](Node head, const D& entry) -> std::unique_ptr<Ascent<D>> {
      const auto [place, is_new] = known_at.try_emplace(head);
      std::optional<D>& known = place->second;
      if (is_new) {
        const Results& results = proved[head];
        for (const std::size_t lower : strata::greatest_below(strata, strata[index], results.strata))
          known = known ? meet(*known, results.values.at(lower)) : results.values.at(lower);
      }
      if (!known) return begin_classic(head, entry);
      return std::make_unique<Sequence<D>>(entry, *known);
    };
    for (auto& [head, value] : solve_stratum(index, begin)) {
      proved[head].strata.push_back(index);
      proved[head].values.emplace(index, std::move(value));
    }
  }
}

/// Solves the whole program once, with a value for each stratum at each head.
template <template <typename> typename Sequence, Domain D>
void solve_at_once(std::span<const strata::Stratum> strata, const SolveStratum<D>& solve_stratum,
                   const Matters& matters) {
  solve_stratum(strata.size() - 1, [&](Node head, const D& entry) {
    std::vector<const strata::Stratum*> kept;
    for (const strata::Stratum& stratum : strata) {
      if (&stratum == &strata.back() || !matters || matters(head, stratum)) kept.push_back(&stratum);
    }
    return std::make_unique<Sequence<D>>(entry, std::move(kept));
  });
}

/// Runs a scheme. The last stratum holds all variables; its solution comes last and is the result.
template <Domain D>
void run_scheme(Scheme scheme, std::span<const strata::Stratum> strata, const SolveStratum<D>& solve_stratum,
                const Matters& matters = nullptr) {
  switch (scheme) {
    case Scheme::classic:
      solve_stratum(strata.size() - 1, begin_classic<D>);
      return;
    case Scheme::restricted:
      return solve_in_turn<Restricted>(strata, solve_stratum);
    case Scheme::upto:
      return solve_in_turn<UpTo>(strata, solve_stratum);
    case Scheme::widening1:
      return solve_at_once<Widening1>(strata, solve_stratum, matters);
    case Scheme::widening2:
      return solve_at_once<Widening2>(strata, solve_stratum, matters);
  }
}

}  // namespace stratify::fixpoint
