#pragma once

#include <functional>
#include <vector>

#include "analysis/box/persistent_map.h"
#include "analysis/box/value.h"

namespace stratify::analysis {

/// What the elements of a table may hold: a summary of all, and more about some.
class Table {
 public:
  using Combine = std::function<Value(const Value&, const Value&)>;

  Table() = default;
  /// The first elements are the `leading` ones, and all others are in `each`.
  Table(ir::Type type, const Value& each, const std::vector<Value>& leading = {});

  ir::Type type() const { return type_; }
  const Value& summary() const { return summary_; }
  const PersistentMap<Value>& listed() const { return listed_; }

  bool says_nothing() const { return listed_.empty() && unlisted_ == Value::any(type_); }

  /// Adds to `work` the number of elements that it looks at.
  Value read(const Number& index, std::uint64_t& work) const;
  void write(const Number& index, const Value& value, std::uint64_t& work);
  /// Notes that the element at `index` is in `value`.
  void narrow(std::uint32_t index, const Value& value) { listed_.edit(index) = value; }
  /// Knows of an element that is not listed only what the summary says: all that a certificate can state.
  void blur() { unlisted_ = summary_; }

  friend bool leq(const Table& a, const Table& b);
  /// Combines element by element.
  friend Table combine(const Table& a, const Table& b, const Combine& operation);
  friend bool operator==(const Table&, const Table&) = default;

 private:
  ir::Type type_;
  Value summary_;
  Value unlisted_;
  PersistentMap<Value> listed_;
  /// How many leading elements there are, while none was written: the summary is then their join, at no cost.
  std::uint32_t constants_ = 0;
};

}  // namespace stratify::analysis
