#pragma once

#include <optional>
#include <string_view>

/// What is decided about each form of C that Clang knows. A form without a decision is not supported.
namespace stratify::frontend {

enum class Family {
  attribute,
  /// The attributes and pragmas of other compilers that Clang drops, as they are spelled.
  dropped,
  cast,
  statement,  ///< Expressions too.
  type,
  builtin_type,
  declaration,
  /// Those that are neither a library function nor free of effects.
  builtin,
};

enum class Treatment {
  understood,    ///< Translated, or applied by Clang itself.
  harmless,      ///< Changes nothing that is checked.
  approximated,  ///< Its operands are evaluated, and its result is arbitrary.
  unsupported,   ///< Raises an alarm.
};

/// `name` is that of Clang's enumerator, without its prefix.
std::optional<Treatment> treatment_of(Family family, std::string_view name);

inline bool is_supported(Family family, std::string_view name) {
  return treatment_of(family, name).value_or(Treatment::unsupported) != Treatment::unsupported;
}

}  // namespace stratify::frontend
