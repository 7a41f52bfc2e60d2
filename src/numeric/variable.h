#pragma once

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <vector>

namespace stratify {

/// Names a variable of a program, which is also a dimension of a numerical domain.
using VarId = std::uint32_t;

/// A set of variables: sorted, without repeats.
using VarSet = std::vector<VarId>;

inline void normalize(VarSet& set) {
  std::sort(set.begin(), set.end());
  set.erase(std::unique(set.begin(), set.end()), set.end());
}

inline bool contains(const VarSet& set, VarId variable) {
  return std::binary_search(set.begin(), set.end(), variable);
}

inline bool includes(const VarSet& set, const VarSet& subset) {
  return std::includes(set.begin(), set.end(), subset.begin(), subset.end());
}

inline void insert(VarSet& set, VarId variable) {
  const auto place = std::lower_bound(set.begin(), set.end(), variable);
  if (place == set.end() || *place != variable) set.insert(place, variable);
}

inline void erase(VarSet& set, VarId variable) {
  const auto place = std::lower_bound(set.begin(), set.end(), variable);
  if (place != set.end() && *place == variable) set.erase(place);
}

inline bool overlap(const VarSet& a, const VarSet& b) {
  for (auto i = a.begin(), j = b.begin(); i != a.end() && j != b.end();) {
    if (*i == *j) return true;
    ++(*i < *j ? i : j);
  }
  return false;
}

/// Adds the members of `more`.
inline void unite(VarSet& set, const VarSet& more) {
  if (includes(set, more)) return;
  VarSet result;
  result.reserve(set.size() + more.size());
  std::set_union(set.begin(), set.end(), more.begin(), more.end(), std::back_inserter(result));
  set = std::move(result);
}

inline VarSet set_union(VarSet a, const VarSet& b) {
  unite(a, b);
  return a;
}

inline VarSet set_intersection(const VarSet& a, const VarSet& b) {
  VarSet result;
  std::set_intersection(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(result));
  return result;
}

inline VarSet set_difference(const VarSet& a, const VarSet& b) {
  VarSet result;
  std::set_difference(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(result));
  return result;
}

}  // namespace stratify
