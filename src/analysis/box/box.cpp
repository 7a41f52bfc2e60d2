#include "analysis/box/box.h"

namespace stratify::analysis {
namespace {

using Scalars = PersistentMap<Box::Scalar>;
using Tables = PersistentMap<Table>;

bool says_nothing(const Value& value, ir::Type type) {
  if (!value.is_number()) return value == Value::any(type);
  return value.number().is_dense() && value.number().range() == type.range();
}

}  // namespace

Box Box::bottom() {
  Box box;
  box.is_bottom_ = true;
  return box;
}

Value Box::get(VarId variable, ir::Type type) const {
  const Scalar* scalar = scalars_.find(variable);
  return scalar != nullptr ? scalar->value : Value::any(type);
}

void Box::set(VarId variable, ir::Type type, Value value) {
  if (is_bottom_) return;
  if (value.is_number() && !leq(value.number().range(), type.range())) value = clip(std::move(value), type);
  if (value.is_empty()) {
    *this = bottom();
  } else if (says_nothing(value, type)) {
    scalars_.erase(variable);
  } else if (const Scalar* old = scalars_.find(variable); old == nullptr || old->value != value) {
    scalars_.edit(variable) = {type, std::move(value)};
  }
}

Table& Box::edit_table(VarId table, ir::Type type) {
  const bool is_new = tables_.find(table) == nullptr;
  Table& result = tables_.edit(table);
  if (is_new) result = Table(type, Value::any(type));
  return result;
}

void Box::set_table(VarId id, Table table) {
  if (table.says_nothing()) {
    tables_.erase(id);
  } else if (const Table* old = tables_.find(id); old == nullptr || *old != table) {
    tables_.edit(id) = std::move(table);
  }
}

void Box::forget(VarId variable) {
  scalars_.erase(variable);
  tables_.erase(variable);
}

void Box::copy_from(const Box& other, VarId variable) {
  if (const Scalar* scalar = other.scalars_.find(variable)) {
    scalars_.edit(variable) = *scalar;
  } else if (const Table* table = other.tables_.find(variable)) {
    tables_.edit(variable) = *table;
  } else {
    forget(variable);
  }
}

Box Box::without(const VarSet& variables) const {
  Box result = *this;
  result.scalars_ = scalars_.outside(variables);
  result.tables_ = tables_.outside(variables);
  return result;
}

bool leq(const Box& a, const Box& b) {
  if (a.is_bottom_ || b.is_bottom_) return a.is_bottom_;
  const auto scalar_fits = [](const Box::Scalar* mine, const Box::Scalar& theirs) {
    return mine != nullptr && leq(mine->value, theirs.value);
  };
  const auto table_fits = [](const Table* mine, const Table& theirs) {
    return leq(mine != nullptr ? *mine : Table(theirs.type(), Value::any(theirs.type())), theirs);
  };
  return all_of_right(a.scalars_, b.scalars_, scalar_fits) && all_of_right(a.tables_, b.tables_, table_fits);
}

Box meet(const Box& a, const Box& b) {
  if (a.is_bottom_ || b.is_bottom_) return Box::bottom();
  Box result;
  result.scalars_ = merge(a.scalars_, b.scalars_, Scalars::Lone::keep,
                          [&](VarId, const Box::Scalar* x, const Box::Scalar* y) {
                            Value value = meet(x->value, y->value);
                            result.is_bottom_ = result.is_bottom_ || value.is_empty();
                            return std::optional<Box::Scalar>({x->type, std::move(value)});
                          });
  result.tables_ = merge(a.tables_, b.tables_, Tables::Lone::keep, [](VarId, const Table* x, const Table* y) {
    return std::optional(combine(*x, *y, [](const Value& p, const Value& q) { return meet(p, q); }));
  });
  return result.is_bottom_ ? Box::bottom() : result;
}

Box combine(const Box& a, const Box& b, const Box::Combine& bound) {
  if (a.is_bottom_ || b.is_bottom_) return a.is_bottom_ ? b : a;
  Box result;
  result.scalars_ =
      merge(a.scalars_, b.scalars_, Scalars::Lone::drop,
            [&](VarId variable, const Box::Scalar* x, const Box::Scalar* y) -> std::optional<Box::Scalar> {
              if (x->value == y->value) return *x;
              Value value = clip(bound(variable, x->value, y->value), x->type);
              if (says_nothing(value, x->type)) return std::nullopt;
              return Box::Scalar{x->type, std::move(value)};
            });
  result.tables_ =
      merge(a.tables_, b.tables_, Tables::Lone::drop, [&](VarId table, const Table* x, const Table* y) {
        Table both = combine(*x, *y, [&](const Value& p, const Value& q) {
          return p == q ? p : clip(bound(table, p, q), x->type());
        });
        return both.says_nothing() ? std::nullopt : std::optional(std::move(both));
      });
  return result;
}

Box replay_changes(const Box& base, const Box& before, const Box& after) {
  const Box both = join(base, after);
  Box result = base;
  const auto replay = [&](VarId variable, const auto* old,
                          const auto* now) -> std::optional<std::decay_t<decltype(*old)>> {
    if (old != nullptr && (now == nullptr || *old != *now)) result.copy_from(both, variable);
    return std::nullopt;
  };
  merge(before.scalars_, after.scalars_, Scalars::Lone::combine, replay);
  merge(before.tables_, after.tables_, Tables::Lone::combine, replay);
  return result;
}

Box join(const Box& a, const Box& b) {
  return combine(a, b, [](VarId, const Value& x, const Value& y) { return join(x, y); });
}

Box widen(const Box& a, const Box& b) {
  return combine(a, b, [](VarId, const Value& x, const Value& y) { return widen(x, y); });
}

Box project(Box a, const VarSet& variables) {
  a.scalars_ = a.scalars_.within(variables);
  a.tables_ = a.tables_.within(variables);
  return a;
}

}  // namespace stratify::analysis
