#include "values/store/memory.h"

namespace stratify::values {

bool Object::absorb(const Object& other, Machine& machine, const Widening* widening) {
  bool has_grown = contents.absorb(other.contents, machine, widening);
  if (!size.includes(other.size)) {
    has_grown = true;
    const Ints both = join(size, other.size);
    size = widening != nullptr ? (*widening)(size, both, 8) : both;
  }
  has_grown = has_grown || (other.is_many && !is_many) || (other.may_be_gone && !may_be_gone) ||
              (is_terminated && !other.is_terminated);
  is_many = is_many || other.is_many;
  may_be_gone = may_be_gone || other.may_be_gone;
  is_terminated = is_terminated && other.is_terminated;
  is_forgotten = is_forgotten && !has_grown;
  return has_grown;
}

bool Object::ends_in_zero(Machine& machine) const {
  return is_terminated || (size.is_point() && size.low() > 0 && size.low() < far &&
                           contents.read(size.shifted(-1), 1, machine) == Value::of(Ints::point(0)));
}

bool absorb(Shared<Object>& object, const Shared<Object>& more, Machine& machine, const Widening* widening) {
  if (!more || object == more) return false;
  if (!object) {
    object = more;
    return true;
  }
  machine.steps += 4;
  if (object->use_count() == 1) return object->absorb(*more, machine, widening);
  Shared<Object> joined = new Object(*object);
  if (!joined->absorb(*more, machine, widening)) return false;
  // Sharing the other side's object keeps later joins cheap, but loses the count of growths, which landmarks
  // wait for.
  object = widening == nullptr && joined->resembles(*more) ? more : joined;
  return true;
}

Shared<Object>& Memory::place(ObjectId id) {
  std::vector<Shared<Page>>& pages = edit(root_).pages;
  if (id / page_size >= pages.size()) pages.resize(id / page_size + 1);
  return edit(pages[id / page_size]).objects[id % page_size];
}

bool Memory::absorb(const Memory& other, Machine& machine, const Widening* widening) {
  bool has_grown = false;
  machine.steps += 1 + (other.root_ && other.root_ != root_ ? other.root_->pages.size() / 8 : 0);
  compare(other, [&](ObjectId id, const Object*, const Shared<Object>& theirs) {
    Shared<Object> object = (*this)[id];
    if (widening != nullptr) widening->turn_to(id);
    if (values::absorb(object, theirs, machine, widening)) {
      has_grown = true;
      place(id) = std::move(object);
    }
    return true;
  });
  if (widening != nullptr) widening->turn_to(ir::none);
  return has_grown;
}

}  // namespace stratify::values
