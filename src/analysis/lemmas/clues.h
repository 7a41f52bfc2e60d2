#pragma once

#include <set>

#include "analysis/lemmas/samples.h"

namespace stratify::analysis::lemmas {

/// What the text of a program suggests for lemmas about some checks. Nothing here is taken on trust. In all
/// its terms, temporaries are replaced by their values, and conversions are left out.
struct Clues {
  Clues(const Subject& subject, const std::vector<SiteId>& goals);

  /// The variables to sample at each point: those that are live there and bear on a goal.
  std::map<Point, VarSet> points;
  std::vector<ir::Expr> goals;
  std::vector<ir::Expr> comparisons;               ///< In tests and goals.
  std::vector<ir::Expr> tests;                     ///< Those in tests.
  std::map<VarId, std::vector<ir::Expr>> indices;  ///< At which each table is used.
  std::set<VarId> summed;                          ///< The tables whose elements are added up.
  std::set<VarId> accumulators;                    ///< The variables that they are added to.
  std::set<Integer> moduli;                        ///< Small strides and divisors.
  Integer largest_constant;                        ///< In the comparisons, of those that are small.
};

/// Those of the sites whose checks depend on a table, a product or a call that is not expanded.
std::vector<SiteId> sites_for_lemmas(const Subject& subject, const std::vector<SiteId>& open);

/// Appends the term unless it is there.
void add_new(std::vector<ir::Expr>& terms, const ir::Expr& term);
ir::Expr substitute(const ir::Expr& term, VarId variable, const ir::Expr& value);
bool reads_table(const ir::Expr& term);
/// Calls `visit` on each node of the term.
void for_each_node(const ir::Expr& term, const std::function<void(const ir::Expr&)>& visit);

}  // namespace stratify::analysis::lemmas
