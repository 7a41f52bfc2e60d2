#pragma once

#include <optional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "fixpoint/proved.h"
#include "fixpoint/schemes/classic.h"
#include "fixpoint/schemes/restricted.h"
#include "fixpoint/schemes/upto.h"
#include "fixpoint/schemes/widening1.h"
#include "fixpoint/schemes/widening2.h"

namespace stratify::fixpoint {

/// Solves the program restricted to a stratum, beginning each ascent as told.
template <Domain D>
using SolveStratum = std::function<HeadValues<D>(std::size_t stratum, const Begin<D>& begin)>;

/// Whether a stratum can add anything at a head. Saying no is always sound.
using Matters = std::function<bool(Node head, const strata::Stratum& stratum)>;

/// Calls a task on each index below a count, in any order or at the same time.
using Spread = std::function<void(std::size_t count, const std::function<void(std::size_t)>& task)>;

inline void one_by_one(std::size_t count, const std::function<void(std::size_t)>& task) {
  for (std::size_t index = 0; index < count; ++index) task(index);
}

/// Solves each stratum after those below it, within what they proved.
template <template <typename> typename Sequence, Domain D>
void solve_in_turn(std::span<const strata::Stratum> strata, const SolveStratum<D>& solve_stratum,
                   const Spread& spread) {
  Proved<D> proved(strata);
  for (const std::vector<std::size_t>& level : strata::levels(strata)) {
    std::vector<HeadValues<D>> results(level.size());
    spread(level.size(), [&](std::size_t member) {
      std::unordered_map<Node, std::optional<D>> known_at;
      results[member] =
          solve_stratum(level[member], [&](Node head, const D& entry) -> std::unique_ptr<Ascent<D>> {
            const auto [known, is_new] = known_at.try_emplace(head);
            if (is_new) known->second = proved.below(level[member], head);
            if (!known->second) return begin_classic(head, entry);
            return std::make_unique<Sequence<D>>(entry, *known->second);
          });
    });
    for (std::size_t member = 0; member < level.size(); ++member)
      proved.add(level[member], std::move(results[member]));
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
                const Matters& matters = nullptr, const Spread& spread = one_by_one) {
  switch (scheme) {
    case Scheme::classic:
      solve_stratum(strata.size() - 1, begin_classic<D>);
      return;
    case Scheme::restricted:
      return solve_in_turn<Restricted>(strata, solve_stratum, spread);
    case Scheme::upto:
      return solve_in_turn<UpTo>(strata, solve_stratum, spread);
    case Scheme::widening1:
      return solve_at_once<Widening1>(strata, solve_stratum, matters);
    case Scheme::widening2:
      return solve_at_once<Widening2>(strata, solve_stratum, matters);
  }
}

}  // namespace stratify::fixpoint
