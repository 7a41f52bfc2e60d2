#include "memory/encode/cell.h"

#include <fmt/format.h>

#include "memory/arithmetic.h"
#include "memory/encode/representation.h"
#include "memory/facts/initial.h"

namespace stratify::memory {
namespace {

/// The C lvalue that a view stands for, or nothing.
std::string name_of(const ir::Object& object, const View& view) {
  const Strided& offsets = view.span.offsets;
  if (object.name.empty() || !offsets.is_point()) return object.name;
  for (const ir::Field& field : object.fields) {
    if (std::cmp_equal(field.offset, offsets.low()) && field.type == view.type)
      return object.name + field.path;
  }
  if (std::cmp_equal(object.element_size, view.span.bytes) && offsets.low() % view.span.bytes == 0)
    return fmt::format("{}[{}]", object.name, offsets.low() / view.span.bytes);
  return "";
}

}  // namespace

Cell::Cell(const Encoding& encoding, Label label, const View& view)
    : in_(encoding),
      label_(label),
      view_(view),
      is_unique_(encoding.lifetimes[label].is_unique),
      is_table_(!is_unique_ || !view.span.offsets.is_point() ||
                encoding.program.regions[label].older != none) {
  const Strided& offsets = view.span.offsets;
  ir::Variable model{.name = name_of(in_.object(label), view),
                     .type = view.type,
                     .owner = in_.lifetimes[label].owner,
                     .function = in_.object(label).function,
                     .is_table = is_table_};
  if (is_table_ && is_unique_ && offsets.is_finite()) model.length = offsets.count();
  slot_ = in_.values.make_slot(
      model, Role::memory, view.type.is_pointer() ? in_.points_to.pointers_at(label, view.span) : Targets(),
      0);
  for (const Target& target : slot_.targets) {
    if (target.label > invalid_label) non_null_.merge(Targets(target.label, target.offsets));
  }
  const bool has_one_site =
      !non_null_.empty() && !non_null_.may_be_null() &&
      non_null_.size() == (in_.program.regions[non_null_.begin()->label].older == none ? 1 : 2);
  if (is_unique_ && offsets.stride() == view.span.bytes && slot_.targets.has(null_label) && has_one_site)
    non_null_prefix_ = in_.draft.add({.owner = model.owner}, Role::memory);
  if (!in_.points_to.object(label).may_be_uninitialized) return;
  model.name.clear();
  model.type = Type::boolean();
  model.is_label = true;
  flag_ = in_.draft.add(model, Role::memory);
  if (is_unique_ && !offsets.is_point()) prefix_ = in_.draft.add({.owner = model.owner}, Role::memory);
}

Datum Cell::arbitrary() const { return {in_.values.arbitrary(view_.type, slot_.targets), number(1)}; }

Expr Cell::index_of(const Expr& offset) const {
  if (!is_unique_) return Expr::any(Type::unbounded());
  if (view_.span.offsets.is_point()) return number(0);
  return exact_quotient(offset - number(view_.span.offsets.low()), view_.span.offsets.stride());
}

Expr Cell::holds(const Expr& offset, const Strided& offsets) const {
  const Strided& own = view_.span.offsets;
  if (own.includes(offsets)) return number(1);
  if (own.is_point()) return same(offset, number(own.low()));
  Expr condition = number(1);
  if (offsets.low() < own.low()) condition = at_most(number(own.low()), offset);
  if (offsets.high() > own.high())
    condition = ir::logical_and(condition, at_most(offset, number(own.high())));
  if (!own.includes(offsets.clipped(own.low(), own.high())))
    condition = ir::logical_and(condition, is_multiple(offset - number(own.low()), own.stride()));
  return condition;
}

Datum Cell::read(const Expr& offset) const {
  if (!is_table_) return {in_.values.read(slot_), flag_ == none ? number(1) : in_.use(flag_)};
  const Expr index = index_of(offset);
  Datum datum{in_.values.read(slot_, index), number(1)};
  if (flag_ != none) {
    Expr is_set = Expr::read(flag_, Type::boolean(), index);
    if (prefix_ != none) is_set = ir::logical_or(below(index, in_.use(prefix_)), is_set);
    datum = {choose(is_set, datum.value, in_.values.indeterminate(view_.type)), is_set};
  }
  if (non_null_prefix_ != none) {
    datum.value.main = ir::select(below(index, in_.use(non_null_prefix_)),
                                  in_.values.arbitrary(view_.type, non_null_).main, datum.value.main);
  }
  return datum;
}

void Cell::assign(const Expr& condition, const Datum& datum) const {
  std::vector<ir::Assign> parts = in_.values.pack(slot_, datum.value, true);
  if (flag_ != none) parts.push_back({flag_, datum.is_initialized});
  for (ir::Assign& part : parts) part.value = ir::select(condition, part.value, in_.use(part.target));
  in_.out.assign_together(std::move(parts));
}

void Cell::reset(const Datum& datum, bool is_weak) const {
  for (const ir::Assign& part : in_.values.pack(slot_, datum.value, true))
    in_.out.emit(ir::Reset{part.target, part.value, is_weak});
  if (flag_ != none) in_.out.emit(ir::Reset{flag_, datum.is_initialized, is_weak});
  if (non_null_prefix_ != none) in_.out.assign(non_null_prefix_, number(0));
}

void Cell::update_prefix(VarId variable, const Expr& index, const Expr& qualifies) const {
  if (variable == none) return;
  const Expr prefix = in_.use(variable);
  const Expr grown = ir::select(same(index, prefix), prefix + number(1), prefix);
  in_.out.assign(variable, ir::select(qualifies, grown, ir::select(below(index, prefix), index, prefix)));
}

void Cell::write(const Expr& guard, const Expr& offset, const Strided& offsets, const Datum& datum) const {
  const Expr condition = ir::logical_and(guard, holds(offset, offsets));
  if (!is_table_) return assign(condition, datum);
  if (!is_unique_) return condition.is_constant(0) ? void() : reset(datum, true);
  in_.out.when(condition, [&] {
    const Expr index = index_of(offset);
    for (const ir::Assign& part : in_.values.pack(slot_, datum.value, true))
      in_.out.emit(ir::Write{part.target, index, part.value});
    if (flag_ != none) in_.out.emit(ir::Write{flag_, index, datum.is_initialized});
    update_prefix(prefix_, index, datum.is_initialized);
    if (non_null_prefix_ != none)
      update_prefix(non_null_prefix_, index, ir::less(number(invalid_label), datum.value.main));
  });
}

void Cell::write_range(const Expr& guard, const Expr& start, const Expr& bytes, const Datum& datum,
                       const Expr& is_exact) const {
  const Strided& own = view_.span.offsets;
  const Expr first = number(own.low());
  const Expr end = start + bytes;
  const Expr own_end =
      own.is_finite() ? number(own.high() + view_.span.bytes) : *in_.values.address_of(label_).size;
  Expr touches = ir::logical_and(
      guard, ir::logical_and(below(first, end), own.is_finite() ? below(start, own_end) : number(1)));
  if (own.stride() > view_.span.bytes && bytes.is_integer_constant()) {
    // The range may fall between two elements, as into another field of an array of structs.
    const Expr last = remainder_of(end - number(1) - first, own.stride());
    touches = ir::logical_and(touches, below(last, bytes + number(view_.span.bytes - 1)));
  }
  const Expr covers = ir::logical_and(at_most(start, first), at_most(own_end, end));
  const Expr& is_set = datum.is_initialized;
  const Datum mixed{choose(is_exact, datum.value, arbitrary().value), is_set};
  if (!is_table_) {
    // An element that is written in part may or may not count as initialised.
    const Expr was_set = read(first).is_initialized;
    const Expr partly = ir::select(ir::logical_and(was_set, is_set), number(1), any_truth());
    return assign(touches,
                  {choose(covers, datum.value, arbitrary().value), ir::select(covers, is_set, partly)});
  }
  if (!is_unique_) return touches.is_constant(0) ? void() : reset(mixed, true);
  in_.out.when(touches, [&] {
    Expr new_prefix;
    if (prefix_ != none) {
      // The elements that end within the range join the prefix, if it reaches the range.
      const Expr prefix = in_.use(prefix_);
      const Expr ended = floor_quotient(end - first + number(own.stride() - view_.span.bytes), own.stride());
      const Expr grows =
          ir::logical_and(at_most(start, first + number(own.stride()) * prefix), below(prefix, ended));
      new_prefix = in_.out.hold(ir::select(is_set, ir::select(grows, ended, prefix), number(0)));
    }
    in_.out.branch(covers, [&] { reset(datum, false); }, [&] { reset(mixed, true); });
    if (prefix_ != none) in_.out.assign(prefix_, new_prefix);
  });
}

void Cell::write_byte(const Expr& guard, const Expr& offset, const Expr& byte) const {
  const Strided& own = view_.span.offsets;
  const Expr distance = offset - number(own.low());
  const Expr position = own.is_point() ? gathered(distance) : remainder_of(distance, own.stride());
  Expr touches = ir::logical_and(guard, at_most(number(0), distance));
  if (own.is_finite())
    touches = ir::logical_and(touches, below(offset, number(own.high() + view_.span.bytes)));
  if (own.stride() > view_.span.bytes)
    touches = ir::logical_and(touches, below(position, number(view_.span.bytes)));
  const Expr start =
      number(own.low()) +
      (own.is_point() ? number(0) : number(own.stride()) * floor_quotient(distance, own.stride()));
  const auto replace = [&](const Expr& condition) {
    const Datum old = read(start);
    Datum datum{arbitrary().value, ir::select(old.is_initialized, number(1), any_truth())};
    if (view_.type.is_integer()) {
      datum.value.main = with_byte(in_, old.value.main, view_.type, position, byte);
    } else if (view_.type.is_pointer() && byte.is_constant(0)) {
      datum.value = choose(has_label(old.value, null_label), old.value, datum.value);
    }
    write(condition, start, own, datum);
  };
  if (!is_table_) return replace(touches);
  // An object of unknown size may end within an element.
  const Expr is_whole = at_most(start + number(view_.span.bytes), *in_.values.address_of(label_).size);
  in_.out.when(own.is_finite() ? touches : ir::logical_and(touches, is_whole), [&] { replace(number(1)); });
}

void Cell::forget(bool may_unset) const {
  if (may_unset) {
    if (prefix_ != none) in_.out.assign(prefix_, number(0));
    return is_table_ ? reset({arbitrary().value, any_truth()}, true)
                     : assign(number(1), {arbitrary().value, any_truth()});
  }
  if (is_table_) return reset(arbitrary(), true);
  assign(number(1), {arbitrary().value, ir::select(read({}).is_initialized, number(1), any_truth())});
}

void Cell::allocate() const {
  if (!is_table_) return assign(number(1), {in_.values.indeterminate(view_.type), number(0)});
  for (const VarId table : slot_.variables) {
    if (table != none && is_unique_) in_.out.emit(ir::Reset{table, std::nullopt});
  }
  if (flag_ != none) in_.out.emit(ir::Reset{flag_, number(0), !is_unique_});
  if (non_null_prefix_ != none) in_.out.assign(non_null_prefix_, number(0));
  if (prefix_ != none) in_.out.assign(prefix_, number(0));
}

void Cell::initialize() const {
  if (in_.program.regions[label_].procedure != none) {
    // What is added to a summary later must not be joined with values that never were.
    const Region& region = in_.program.regions[label_];
    if (is_unique_ && region.older == none) return;
    for (const VarId table : slot_.variables) {
      if (table != none) in_.out.emit(ir::Reset{table, std::nullopt});
    }
    // After a long jump, an instance may be there whose allocation is on no path that leads here.
    const bool is_split = region.older != none || region.is_older;
    if (flag_ != none) in_.out.emit(ir::Reset{flag_, is_split ? std::nullopt : std::optional(number(0))});
    if (prefix_ != none)
      in_.out.assign(prefix_, number(view_.span.offsets.is_finite() ? view_.span.offsets.count() : 0));
  } else if (is_table_) {
    initialize_table();
  } else {
    const Expr value = initial_value(in_.program, in_.object(label_), view_.span.offsets.low(),
                                     view_.span.bytes, view_.type);
    assign(number(1), {in_.values.evaluate(value), number(1)});
  }
}

void Cell::initialize_table() const {
  if (non_null_prefix_ != none) in_.out.assign(non_null_prefix_, number(0));
  const ir::Object& object = in_.object(label_);
  const Strided given = view_.span.offsets.clipped(0, initial_extent(object) - 1);
  if (prefix_ != none) in_.out.assign(prefix_, number(view_.span.offsets.count()));
  if (!object.is_defined || in_.program.ledger->exceeds(effort::initialisers, given.count()))
    return reset(arbitrary(), false);

  std::vector<ir::Reset> resets;
  for (const ir::Assign& part : in_.values.pack(slot_, in_.values.zero(view_.type), true))
    resets.push_back({part.target, part.value});
  for (std::int64_t index = 0; index < given.count(); ++index) {
    const Expr value = initial_value(in_.program, object, given[index], view_.span.bytes, view_.type);
    const std::vector<ir::Assign> parts = in_.values.pack(slot_, in_.values.evaluate(value), true);
    for (std::size_t part = 0; part < parts.size(); ++part) {
      if (parts[part].value.op() != Op::constant) return reset(arbitrary(), false);
      resets[part].leading.push_back(parts[part].value);
    }
  }
  for (ir::Reset& part : resets) {
    // With no element left over, zero is not among the values.
    if (given == view_.span.offsets) part.value = part.leading.back();
    in_.out.emit(std::move(part));
  }
  if (flag_ != none) in_.out.emit(ir::Reset{flag_, number(1)});
}

}  // namespace stratify::memory
