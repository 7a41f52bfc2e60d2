#pragma once

#include <array>

#include "values/store/contents.h"

namespace stratify::values {

/// One object, or several that are not told apart.
struct Object : Counted<Object> {
  Contents contents;
  Ints size;
  bool is_many = false;        ///< So a store only adds to what may be there.
  bool may_be_gone = false;    ///< It may have ended without a trace in the pointers to it.
  bool is_terminated = false;  ///< The last byte of each instance is zero, whatever its size.
  bool is_forgotten = false;   ///< Its bytes have any value. This only saves work.

  bool absorb(const Object& other, Machine& machine, const Widening* widening);
  bool ends_in_zero(Machine& machine) const;
  bool resembles(const Object& other) const {
    return size == other.size && is_many == other.is_many && may_be_gone == other.may_be_gone &&
           is_terminated == other.is_terminated && contents == other.contents;
  }
};

/// The objects that may exist, by id. Copies share their pages.
class Memory {
 public:
  const Shared<Object>& operator[](ObjectId id) const {
    static const Shared<Object> absent;
    const std::size_t page = id / page_size;
    return root_ && page < root_->pages.size() && root_->pages[page]
               ? root_->pages[page]->objects[id % page_size]
               : absent;
  }
  /// The place of an object, for this copy alone to change.
  Shared<Object>& place(ObjectId id);

  /// Becomes the join. An object that only one side has is taken as it is, since no pointer of the other side
  /// leads to it. True if anything grew.
  bool absorb(const Memory& other, Machine& machine, const Widening* widening);

  /// Calls `visit(id, own, theirs)` on the objects of `other` that this does not share, until it gives false.
  template <typename Visit>
  bool compare(const Memory& other, const Visit& visit) const {
    if (root_ == other.root_ || !other.root_) return true;
    const std::vector<Shared<Page>>& pages = other.root_->pages;
    for (std::size_t page = 0; page < pages.size(); ++page) {
      if (!pages[page] || (root_ && page < root_->pages.size() && root_->pages[page] == pages[page]))
        continue;
      for (std::size_t at = 0; at < page_size; ++at) {
        const auto id = static_cast<ObjectId>(page * page_size + at);
        const Shared<Object>& theirs = pages[page]->objects[at];
        if (theirs && theirs != (*this)[id] && !visit(id, (*this)[id].get(), theirs)) return false;
      }
    }
    return true;
  }
  /// Calls `visit(id, object)`.
  template <typename Visit>
  void for_each(const Visit& visit) const {
    Memory().compare(*this, [&](ObjectId id, const Object*, const Shared<Object>& object) {
      visit(id, object);
      return true;
    });
  }

 private:
  static constexpr std::size_t page_size = 32;
  struct Page : Counted<Page> {
    std::array<Shared<Object>, page_size> objects;
  };
  struct Root : Counted<Root> {
    std::vector<Shared<Page>> pages;
  };

  Shared<Root> root_;
};

/// Joins `more` into `object`, which may be absent. True if it grew.
bool absorb(Shared<Object>& object, const Shared<Object>& more, Machine& machine, const Widening* widening);

}  // namespace stratify::values
