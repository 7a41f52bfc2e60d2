#pragma once

#include <optional>
#include <string>
#include <vector>

#include "frontend/interface.h"

/// Infers contracts. It runs each entry point on many small inputs, guesses from the runs what callers must
/// promise, and has the analysis confirm the guesses. No proof rests on a run.
namespace stratify::inference {

using frontend::Shape;
using Number = __int128;

std::string to_text(Number number);

/// The memory behind a pointer that an entry point can reach from its parameters.
struct Region {
  std::string name;  ///< The pointer, such as `s->data`.
  const Shape* element;
  bool is_const;
  std::size_t parameter;
  std::optional<std::size_t> parent;  ///< The region whose first element holds the pointer, at `offset`.
  std::uint64_t offset = 0;
  std::uint64_t pointer_bytes = 0;
};

/// A number that a contract can name.
struct Term {
  std::string name;
  ir::Type type;
  std::size_t parameter;
  std::optional<std::size_t> region;  ///< Whose first element holds it, at `offset`.
  std::uint64_t offset = 0;
  std::uint64_t bytes = 0;
  std::string member;      ///< Its path within that element.
  bool is_length = false;  ///< The `strlen` of the region.

  Number lowest() const;
  Number highest() const;
};

/// A set of terms, by their indices.
using TermSet = std::uint64_t;
/// Stands in a `TermSet` for all that no term names, such as the elements of arrays.
inline constexpr TermSet other_data = TermSet{1} << 63;

inline TermSet only(std::size_t term) { return TermSet{1} << term; }

/// A member of a struct that is no struct itself.
struct Leaf {
  std::string path;
  std::uint64_t offset;
  const Shape* shape;
};

/// All that is given to one entry point. What lies too deep, or past the size of a `TermSet`, has no name.
struct Inputs {
  Inputs(const frontend::Interface& described, const frontend::EntryPoint& function);

  std::vector<Leaf> leaves(const Shape& record) const;

  const frontend::Interface& interface;
  const frontend::EntryPoint& entry;
  std::vector<Region> regions;  ///< Each comes after its parent.
  std::vector<Term> terms;

 private:
  void add(const std::string& name, const Shape& shape, std::size_t parameter,
           std::optional<std::size_t> region, const Leaf& place);
};

}  // namespace stratify::inference
