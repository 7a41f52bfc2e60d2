#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

#include "stratify/options.h"
#include "stratify/results.h"

/// How the command line and the reports spell each enumeration.
namespace stratify {

/// The names of an enumeration's values, in order.
template <typename Enum>
inline constexpr auto names = nullptr;

template <typename... Text>
constexpr auto spelled(Text... text) {
  return std::array{std::string_view(text)...};
}

template <>
inline constexpr auto names<CheckKind> =
    spelled("assertion", "bounds", "null", "lifetime", "division", "overflow", "shift", "uninitialized",
            "unsupported", "undefined", "contract", "race");
template <>
inline constexpr auto names<CauseKind> =
    spelled("local", "unknown-result", "parameter", "outside-object", "volatile-read", "library-result",
            "interference", "unset", "unmodelled", "widening", "merged-calls", "limit");
template <>
inline constexpr auto names<ContextKind> = spelled("interrupt", "task", "thread", "signal");
template <>
inline constexpr auto names<VolatileReads> = spelled("auto", "any", "stored");
template <>
inline constexpr auto names<Verdict> = spelled("proved", "unreachable", "unproved", "violated");
template <>
inline constexpr auto names<Relation> = spelled("stronger", "equal", "weaker", "incomparable");
template <>
inline constexpr auto names<Scheme> = spelled("classic", "restricted", "upto", "widening1", "widening2");
template <>
inline constexpr auto names<DomainKind> = spelled("interval", "octagon", "polyhedra");
template <>
inline constexpr auto names<Backend> = spelled("native", "ppl");
template <>
inline constexpr auto names<Widening> = spelled("standard", "bhrz03");
template <>
inline constexpr auto names<Dependencies> = spelled("data", "control");
template <>
inline constexpr auto names<Focus> = spelled("all", "lost", "unproved");
template <>
inline constexpr auto names<Technique> = spelled("thresholds", "congruences", "disjunction", "partitioning",
                                                 "unrolling", "polynomials", "filters", "lemmas");

template <typename Enum>
constexpr std::string_view name_of(Enum value) {
  return names<Enum>[static_cast<std::size_t>(value)];
}

template <typename Enum>
constexpr std::optional<Enum> from_name(std::string_view name) {
  for (std::size_t index = 0; index < names<Enum>.size(); ++index) {
    if (names<Enum>[index] == name) return static_cast<Enum>(index);
  }
  return std::nullopt;
}

}  // namespace stratify
