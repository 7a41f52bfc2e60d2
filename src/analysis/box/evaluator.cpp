#include "analysis/box/evaluator.h"

#include "analysis/box/arithmetic.h"
#include "ir/flow.h"

namespace stratify::analysis {
namespace {

using ir::Expr;
using ir::Op;

/// Each element of a table up to this length is listed from the start.
constexpr std::uint64_t short_table = 16;

/// A condition over an element that has no value may not be evaluated at all, so it is not decided.
Number truth_of(const Number& a) {
  return a.is_empty() ? Number::truth(true, true) : Number::truth(a.contains(0), a.may_be_true());
}

}  // namespace

Value Evaluator::value(const Expr& expr, const Box& box) {
  return expr.type().is_floating() ? Value(real(expr, box)) : Value(number(expr, box));
}

Number Evaluator::number(const Expr& expr, const Box& box) {
  ++work_;
  switch (expr.op()) {
    case Op::constant:
      return expr.value();
    case Op::variable: {
      const Box::Scalar* scalar = box.scalars().find(expr.id());
      return scalar != nullptr ? scalar->value.number() : Number(expr.type().range());
    }
    case Op::any:
      return expr.type().range();
    case Op::between:
      return Interval{number(expr[0], box).range().low, number(expr[1], box).range().high};
    case Op::read:
      return read(expr, box).number();
    case Op::select:
      return choose(expr, box).number();
    case Op::negate:
      return -number(expr[0], box);
    case Op::convert:
      if (expr[0].type().is_floating()) return to_number(real(expr[0], box), expr.type());
      return wrap(number(expr[0], box), expr.type());
    case Op::logical_not:
      return apply(Op::equal, number(expr[0], box), Integer(0));
    case Op::logical_and:
    case Op::logical_or: {
      const Number decisive = Integer(expr.op() == Op::logical_or);
      Number first = truth_of(number(expr[0], box));
      if (first == decisive) return first;
      const Number second = truth_of(number(expr[1], box));
      return first.is_point() || second == decisive ? second : first;
    }
    default:
      if (expr[0].type().is_floating()) return compare(expr.op(), real(expr[0], box), real(expr[1], box));
      const Number left = number(expr[0], box);
      if (expr.op() == Op::multiply && !left.is_point() && expr.is_deterministic() && expr[0] == expr[1])
        return meet(left * left, Number(Interval{0, std::nullopt}));
      return apply(expr.op(), left, number(expr[1], box));
  }
}

Real Evaluator::real(const Expr& expr, const Box& box) {
  ++work_;
  if (!expr.type().is_ieee()) return {};
  switch (expr.op()) {
    case Op::constant:
      return Real::point(expr.real());
    case Op::variable:
      return box.get(expr.id(), expr.type()).real();
    case Op::any:
      return {};
    case Op::read:
      return read(expr, box).real();
    case Op::select:
      return choose(expr, box).real();
    case Op::negate:
      return -real(expr[0], box);
    case Op::convert:
      if (expr[0].type().is_floating()) return to_real(real(expr[0], box), expr.type());
      return to_real(number(expr[0], box), expr.type());
    case Op::add:
    case Op::subtract:
      return apply(expr.op(), addend(expr[0], box), addend(expr[1], box), expr.type());
    default:
      return apply(expr.op(), real(expr[0], box), real(expr[1], box), expr.type());
  }
}

Real Evaluator::addend(const Expr& expr, const Box& box) {
  if (expr.op() == Op::negate) return -addend(expr[0], box);
  if (expr.op() != Op::multiply) return real(expr, box);
  return fusable_product(real(expr[0], box), real(expr[1], box), expr.type());
}

Number Evaluator::index_into(VarId table, const Expr& index, const Box& box) {
  Number result = number(index, box);
  const std::uint64_t length = variables_[table].length;
  if (length == 0 || result.is_point()) return result;
  const Number inside = meet(result, Number(Interval{0, length - 1}));
  return inside.is_empty() ? result : inside;
}

Value Evaluator::read(const Expr& expr, const Box& box) {
  const Table* table = box.tables().find(expr.id());
  return table != nullptr ? table->read(index_into(expr.id(), expr[0], box), work_) : Value::any(expr.type());
}

Value Evaluator::choose(const Expr& expr, const Box& box) {
  const Number condition = number(expr[0], box);
  if (condition.is_point()) return value(expr[condition.may_be_true() ? 1 : 2], box);
  Value result = Value::nothing(expr.type());
  for (const bool truth : {true, false}) {
    Box arm = box;
    assume(expr[0], truth, arm);
    if (!arm.is_bottom()) result = join(result, value(expr[truth ? 1 : 2], arm));
  }
  return result;
}

void Evaluator::write(const ir::Write& instruction, Box& box) {
  const ir::Type type = variables_[instruction.table].type;
  const Value written = clip(value(instruction.value, box), type);
  const Number index = index_into(instruction.table, instruction.index, box);
  if (written.is_empty() || index.is_empty()) {
    box = Box::bottom();
    return;
  }
  // Most writes to a summary change nothing, and then the box should go on sharing the table.
  const Table* old = box.tables().find(instruction.table);
  if (!index.is_point() &&
      (old == nullptr || (old->listed().empty() && leq(written, old->read(index, work_)))))
    return;
  Table& table = box.edit_table(instruction.table, type);
  table.write(index, written, work_);
  if (unwritten_ == Unwritten::summarised) table.blur();
  if (table.says_nothing()) box.forget(instruction.table);
}

Table Evaluator::contents(const ir::Reset& instruction, const Box& box) {
  const ir::Variable& variable = variables_[instruction.table];
  const Value each =
      instruction.value ? clip(value(*instruction.value, box), variable.type) : Value::nothing(variable.type);
  std::vector<Value> leading;
  leading.reserve(instruction.leading.size());
  for (const Expr& element : instruction.leading)
    leading.push_back(clip(value(element, Box()), variable.type));
  if (variable.length <= short_table && leading.size() < variable.length)
    leading.resize(variable.length, each);
  const bool is_all_listed = variable.length != 0 && leading.size() >= variable.length;
  Table fresh(variable.type, is_all_listed ? Value::nothing(variable.type) : each, leading);
  if (unwritten_ == Unwritten::summarised) fresh.blur();
  return fresh;
}

void Evaluator::reset(const ir::Reset& instruction, Box& box) {
  const bool is_constant =
      !instruction.leading.empty() && (!instruction.value || instruction.value->op() == Op::constant);
  if (is_constant && !constant_tables_.contains(&instruction))
    constant_tables_.emplace(&instruction, contents(instruction, box));
  Table fresh = is_constant ? constant_tables_.at(&instruction) : contents(instruction, box);
  if (instruction.is_weak) {
    const Table* old = box.tables().find(instruction.table);
    if (old == nullptr) return;
    if (instruction.leading.empty()) {
      const Value each = fresh.summary();
      fresh = *old;
      fresh.write(Number(), each, work_);
      if (unwritten_ == Unwritten::summarised) fresh.blur();
    } else {
      fresh = combine(*old, fresh, [](const Value& a, const Value& b) { return join(a, b); });
    }
  }
  box.set_table(instruction.table, std::move(fresh));
}

void Evaluator::execute(const ir::Instruction& instruction, Box& box) {
  if (box.is_bottom()) return;
  std::visit(
      ir::Overloaded{
          [&](const ir::Assign& s) { box.set(s.target, variables_[s.target].type, value(s.value, box)); },
          [&](const ir::Assume& s) { assume(s.condition, true, box); },
          [&](const ir::Check& s) {
            if (s.stops) assume(s.condition, true, box);
          },
          [&](const ir::Write& s) { write(s, box); },
          [&](const ir::Reset& s) { reset(s, box); },
          [](const ir::Invoke&) { throw std::logic_error("a call needs its callee's contract"); },
      },
      instruction);
}

}  // namespace stratify::analysis
