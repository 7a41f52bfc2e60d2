#include "analysis/signals/store.h"

#include "ir/flow.h"

namespace stratify::analysis::signals {
namespace {

using ir::Expr;
using ir::Op;

/// Longer tables have a summary only.
constexpr std::uint64_t most_written_elements = 64;
constexpr std::uint64_t most_constant_elements = 1024;
/// An index with more values is not told apart by value.
constexpr int most_indices = 40;
constexpr std::uint32_t cells_before_elements = 2;

}  // namespace

Executor::Executor(const ir::NumericProgram& program, Circuit& circuit)
    : program_(program),
      circuit_(circuit),
      evaluator_(program.variables),
      first_cell_{0},
      is_written_(program.variables.size()) {
  for (const ir::Procedure& procedure : program.procedures) {
    for (const auto& block : procedure.graph.blocks) {
      for (const ir::Instruction& instruction : block.statements) {
        if (const auto* write = std::get_if<ir::Write>(&instruction)) is_written_[write->table] = true;
      }
    }
  }
  for (VarId id = 0; id < program.variables.size(); ++id) {
    const ir::Variable& variable = program.variables[id];
    const bool is_short =
        variable.length <= (is_written_[id] ? most_written_elements : most_constant_elements);
    first_cell_.push_back(first_cell_.back() +
                          (variable.is_table ? cells_before_elements + (is_short ? variable.length : 0) : 1));
  }
}

VarId Executor::owner(Cell cell) const {
  return std::ranges::upper_bound(first_cell_, cell) - first_cell_.begin() - 1;
}

std::optional<Executor::Cell> Executor::element_cell(VarId table, const Integer& index) const {
  const Cell first = first_cell_[table] + cells_before_elements;
  if (index < 0 || index >= first_cell_[table + 1] - first) return std::nullopt;
  return first + index.to_int64();
}

std::vector<std::pair<Executor::Cell, Signal>> Executor::cells_of(VarId variable, const Store& store) const {
  std::vector<std::pair<Cell, Signal>> result;
  store.cells.for_each([&](Cell cell, Signal signal) { result.emplace_back(cell, signal); },
                       first_cell_[variable], first_cell_[variable + 1] - 1);
  return result;
}

ir::Type Executor::type_of(Cell cell) const {
  const VarId id = owner(cell);
  const ir::Variable& variable = program_.variables[id];
  return variable.is_table && cell == total_cell(id) ? ir::Type::unbounded() : variable.type;
}

Signal Executor::find(VarId variable, const Store& store) const {
  const Signal* found = store.cells.find(first_cell_[variable]);
  return found != nullptr ? *found : ir::none;
}

void Executor::forget(VarId variable, Store& store) const {
  for (const auto& [cell, signal] : cells_of(variable, store)) store.cells.erase(cell);
}

void Executor::set(VarId variable, Signal value, Store& store) {
  circuit_.edit(value).is_stored = true;
  store.cells.edit(first_cell_[variable]) = value;
}

Signal Executor::summary(VarId table, Store& store, const Box& box) {
  if (find(table, store) == ir::none) {
    const ir::Type type = program_.variables[table].type;
    const Table* known = box.tables().find(table);
    const Signal all =
        circuit_.input(type, known != nullptr ? known->summary() : Value::any(type), store.guard);
    store.cells.edit(summary_cell(table)) = all;
  }
  return find(table, store);
}

Signal Executor::element(VarId table, Signal index, Store& store, const Box& box) {
  if (circuit_[index].is_constant()) {
    const std::optional<Cell> cell = element_cell(table, circuit_[index].limit.number().value());
    if (const Signal* known = cell ? store.cells.find(*cell) : nullptr) return *known;
  }
  const Signal all = summary(table, store, box);
  const auto [place, is_new] = reads_.try_emplace({all, index});
  if (is_new || !circuit_.dominates(circuit_[place->second].guard, store.guard))
    place->second = circuit_.sample(program_.variables[table].type, {all}, store.guard);
  return place->second;
}

Signal Executor::enumerated(const Expr& expr, Store& store, const Box& box) {
  const Signal guard = store.guard;
  const bool is_step = expr.op() == Op::add || expr.op() == Op::subtract || expr.op() == Op::multiply;
  if ((is_step && (expr[0].is_integer_constant() || expr[1].is_integer_constant())) ||
      (expr.op() == Op::convert && expr[0].type().is_integer())) {
    std::vector<Signal> operands;
    for (const Expr& operand : expr.operands()) operands.push_back(enumerated(operand, store, box));
    return circuit_.operation(expr.op(), expr.type(), std::move(operands), guard);
  }
  const Signal index = evaluate(expr, store, box);
  if (circuit_[index].is_constant() || circuit_.is_enumerated(index)) return index;
  if (const auto found = enumerations_.find(index);
      found != enumerations_.end() && circuit_.dominates(circuit_[found->second].guard, guard))
    return found->second;
  const Interval values = evaluator_.number(expr, box).range();
  if (!values.is_finite() || *values.high <= *values.low || *values.high - *values.low >= most_indices)
    return index;
  std::vector<Signal> constants;
  std::vector<Signal> branches;
  for (Integer value = *values.low; value <= *values.high; value += 1) {
    constants.push_back(circuit_.constant(value));
    branches.push_back(circuit_.guard(
        guard, circuit_.operation(Op::equal, ir::Type::boolean(), {index, constants.back()}, guard)));
  }
  return enumerations_[index] = circuit_.choice(circuit_.fork(branches), expr.type(), constants, guard);
}

Signal Executor::read(const Expr& expr, Store& store, const Box& box) {
  const VarId table = expr.id();
  const Signal all = summary(table, store, box);
  // The elements of a table that a loop is writing say little more than its summary.
  const bool is_look_up = element_cell(table, 0) && circuit_[all].kind == Gate::Kind::sample &&
                          (!is_written_[table] || !expr.type().is_integer());
  const Signal index = is_look_up ? enumerated(expr[0], store, box) : evaluate(expr[0], store, box);
  if (!is_look_up || !circuit_.is_enumerated(index)) return element(table, index, store, box);
  std::vector<Signal> elements = circuit_[index].operands;
  for (Signal& each : elements) each = element(table, each, store, box);
  const auto [place, is_new] = reads_.try_emplace({all, index});
  if (is_new || !circuit_.dominates(circuit_[place->second].guard, store.guard))
    place->second = circuit_.choice(circuit_[index].group, expr.type(), std::move(elements), store.guard);
  return place->second;
}

Signal Executor::select(const Expr& expr, Store& store, const Box& box) {
  const Signal test = condition(expr[0], store, box);
  if (circuit_[test].is_constant())
    return evaluate(expr[circuit_[test].limit.number().may_be_true() ? 1 : 2], store, box);
  const auto [place, is_new] = tests_.try_emplace(test);
  if (is_new || circuit_[circuit_.branches(place->second).front()].guard != store.guard) {
    const Signal opposite = circuit_.operation(Op::logical_not, ir::Type::boolean(), {test}, store.guard);
    const Signal then = circuit_.guard(store.guard, test);
    place->second = circuit_.fork({then, circuit_.guard(store.guard, opposite)});
  }
  const ForkId fork = place->second;
  std::vector<Signal> arms;
  for (const std::size_t side : {0, 1}) {
    Store arm{circuit_.branches(fork)[side], store.cells};
    arms.push_back(evaluate(expr[1 + side], arm, box));
  }
  return circuit_.choice(fork, expr.type(), std::move(arms), store.guard);
}

Signal Executor::condition(const Expr& expr, Store& store, const Box& box) {
  return circuit_.truth(evaluate(expr, store, box), store.guard);
}

Signal Executor::evaluate(const Expr& expr, Store& store, const Box& box) {
  switch (expr.op()) {
    case Op::constant:
      return expr.type().is_integer() ? circuit_.constant(expr.value())
                                      : circuit_.constant(expr.real(), expr.type());
    case Op::any:
      return circuit_.input(expr.type(), Value::any(expr.type()), store.guard);
    case Op::variable:
      if (find(expr.id(), store) == ir::none) {
        const Value known = box.get(expr.id(), expr.type());
        const bool is_fixed = known.is_number() && known.number().is_point();
        set(expr.id(),
            is_fixed ? circuit_.constant(known.number().value())
                     : circuit_.input(expr.type(), known, store.guard),
            store);
      }
      return find(expr.id(), store);
    case Op::read:
      return read(expr, store, box);
    case Op::select:
      return select(expr, store, box);
    default:
      std::vector<Signal> operands;
      for (const Expr& operand : expr.operands())
        operands.push_back(expr.is_logical() ? condition(operand, store, box)
                                             : evaluate(operand, store, box));
      return circuit_.operation(expr.op(), expr.type(), std::move(operands), store.guard);
  }
}

bool Executor::assume(const Expr& expr, Store& store, const Box& box, bool is_assertion) {
  const Signal test = condition(expr, store, box);
  if (circuit_[test].is_constant()) return circuit_[test].limit.number().may_be_true();
  // Each load of a field repeats what is known of it.
  const auto [place, is_new] = assumed_.try_emplace(test);
  if (is_new || !circuit_.dominates(place->second, store.guard))
    place->second = store.guard = circuit_.guard(store.guard, test, is_assertion);
  return true;
}

void Executor::write(const ir::Write& statement, Store& store, const Box& box) {
  const VarId table = statement.table;
  const ir::Type type = program_.variables[table].type;
  const Signal index = evaluate(statement.index, store, box);
  const Signal value = evaluate(statement.value, store, box);
  circuit_.edit(value).is_stored = true;
  if (const Signal* found = store.cells.find(total_cell(table))) {
    const Signal total = *found;
    const Signal rest = circuit_.operation(Op::subtract, ir::Type::unbounded(),
                                           {total, element(table, index, store, box)}, store.guard);
    store.cells.edit(total_cell(table)) =
        circuit_.operation(Op::add, ir::Type::unbounded(), {rest, value}, store.guard);
  }
  const Signal all = circuit_.sample(type, {summary(table, store, box), value}, store.guard);
  store.cells.edit(summary_cell(table)) = all;
  if (circuit_.dominates(circuit_[value].guard, store.guard)) reads_[{all, index}] = value;
  if (circuit_[index].is_constant()) {
    if (const std::optional<Cell> cell = element_cell(table, circuit_[index].limit.number().value()))
      store.cells.edit(*cell) = value;
    return;
  }
  for (const auto& [cell, old] : cells_of(table, store)) {
    if (cell > total_cell(table)) store.cells.edit(cell) = circuit_.sample(type, {old, value}, store.guard);
  }
}

void Executor::reset(const ir::Reset& statement, Store& store, const Box& box) {
  const VarId table = statement.table;
  const ir::Variable& variable = program_.variables[table];
  const bool is_uniform = statement.value && statement.value->is_deterministic();
  const Signal each = statement.value ? evaluate(*statement.value, store, box) : ir::none;
  std::vector<Signal> leading;
  leading.reserve(statement.leading.size());
  for (const Expr& constant : statement.leading) leading.push_back(evaluate(constant, store, box));
  std::vector<Signal> all = leading;
  if (each != ir::none) all.push_back(each);
  if (statement.is_weak) all.push_back(summary(table, store, box));
  normalize(all);
  forget(table, store);
  store.cells.edit(summary_cell(table)) = circuit_.sample(variable.type, std::move(all), store.guard);
  if (statement.is_weak) return;
  for (std::size_t index = 0; const std::optional<Cell> cell = element_cell(table, index); ++index) {
    if (index < leading.size() || is_uniform)
      store.cells.edit(*cell) = index < leading.size() ? leading[index] : each;
  }
  if (is_written_[table] && is_uniform && leading.empty() && variable.length != 0 &&
      variable.type.is_integer())
    store.cells.edit(total_cell(table)) = circuit_.operation(
        Op::multiply, ir::Type::unbounded(), {each, circuit_.constant(variable.length)}, store.guard);
}

Store Executor::join(std::vector<Store> stores) {
  if (stores.size() == 1) return std::move(stores.front());
  Store result = stores.front();
  std::vector<Signal> branches;
  std::vector<Cell> differing;
  for (const Store& store : stores) {
    branches.push_back(store.guard);
    result.guard = circuit_.common_guard(result.guard, store.guard);
    result.cells = merge(result.cells, store.cells, PersistentMap<Signal>::Lone::drop,
                         [&](Cell cell, const Signal* mine, const Signal* theirs) {
                           if (*mine != *theirs) differing.push_back(cell);
                           return std::optional(*mine);
                         });
  }
  result.guard = circuit_.guard(result.guard);
  const ForkId fork = circuit_.fork(std::move(branches));
  normalize(differing);
  for (const Cell cell : differing) {
    if (result.cells.find(cell) == nullptr) continue;
    std::vector<Signal> operands;
    operands.reserve(stores.size());
    for (const Store& store : stores) operands.push_back(*store.cells.find(cell));
    result.cells.edit(cell) = circuit_.choice(fork, type_of(cell), std::move(operands), result.guard);
  }
  return result;
}

void Executor::note_total(VarId table, Store& store) {
  const ir::Variable& variable = program_.variables[table];
  if (!variable.type.is_integer() || !is_written_[table] || !element_cell(table, 0)) return;
  Signal total = circuit_.constant(0);
  for (std::size_t index = 0; const std::optional<Cell> cell = element_cell(table, index); ++index) {
    const Signal* known = store.cells.find(*cell);
    if (known == nullptr) return;
    total = circuit_.operation(Op::add, ir::Type::unbounded(), {total, *known}, store.guard);
  }
  // The total of an enclosing loop goes on, so that the sum beside it stays related.
  if (store.cells.find(total_cell(table)) == nullptr || circuit_[total].is_constant())
    store.cells.edit(total_cell(table)) = total;
}

Executor::Delays Executor::open_loop(const VarSet& written, Store& store, const Box& box) {
  const std::uint32_t clock = clocks_++;
  store.guard = circuit_.guard(store.guard);
  Delays delays;
  for (const VarId id : written) {
    const ir::Variable& variable = program_.variables[id];
    if (variable.is_table) note_total(id, store);
    Window window{ir::none, ir::none, {}, variable.length};
    for (const auto& [cell, first] : cells_of(id, store)) {
      const ir::Type type = type_of(cell);
      const Signal delay = circuit_.add({Gate::Kind::delay,
                                         type,
                                         store.guard,
                                         {first},
                                         variable.is_table ? Value::any(type) : box.get(id, type),
                                         Op::variable,
                                         clock});
      store.cells.edit(cell) = delay;
      delays.emplace_back(cell, delay);
      if (cell == summary_cell(id)) window.summary = delay;
      if (cell == total_cell(id)) window.total = delay;
      if (cell > total_cell(id)) window.elements.push_back(delay);
    }
    if (window.elements.size() != window.length) window.elements.clear();
    if (window.total != ir::none && window.summary != ir::none) circuit_.windows.push_back(std::move(window));
  }
  return delays;
}

void Executor::close_loop(const Delays& delays, std::optional<Store> end) {
  for (const auto& [cell, delay] : delays) {
    Signal next = delay;
    if (const Signal* known = end ? end->cells.find(cell) : nullptr) {
      next = *known;
    } else if (end) {
      next = circuit_.input(type_of(cell), circuit_[delay].limit, end->guard);
    }
    std::vector<Signal>& operands = circuit_.edit(delay).operands;
    operands.insert(operands.end(), {next, end ? end->guard : circuit_[delay].guard});
  }
  continue_inner_loops(delays);
}

/// A filter that runs over one block of samples after another takes up its state where it left it. The inner
/// delays that do so have the values of one long run from the outer loop's start, and so get a clock of their
/// own.
void Executor::continue_inner_loops(const Delays& delays) {
  std::map<std::uint32_t, std::uint32_t> new_clocks;
  for (const auto& [cell, outer] : delays) {
    const Signal inner = circuit_[outer].operands[1];
    if (inner <= outer || circuit_[inner].kind != Gate::Kind::delay || circuit_[inner].operands[0] != outer)
      continue;
    const auto [place, is_new] = new_clocks.try_emplace(circuit_[inner].group, clocks_);
    if (is_new) ++clocks_;
    circuit_.edit(inner).group = place->second;
    circuit_.edit(inner).operands[0] = circuit_[outer].operands[0];
  }
}

}  // namespace stratify::analysis::signals
