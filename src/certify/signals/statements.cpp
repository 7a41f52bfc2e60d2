#include "certify/signals/statements.h"

#include <algorithm>

namespace stratify::certify::signals {
namespace {

/// The index under which a table keeps the sum of its elements.
constexpr int total_index = -1;
constexpr std::uint64_t max_filled_elements = 72;
constexpr std::size_t max_listed_elements = 2048;
constexpr std::size_t max_remembered_reads = 8;
constexpr std::uint32_t max_condition_size = 64;
/// A condition that one of so many places above has already is not repeated.
constexpr unsigned places_searched = 16;
constexpr std::uint64_t steps_per_node = 40;

void remember(Path::Read read, Path& path) {
  if (path.reads.size() == max_remembered_reads) path.reads.erase(path.reads.begin());
  path.reads.push_back(std::move(read));
}

void forget_reads(VarId table, Path& path) {
  std::erase_if(path.reads, [&](const Path::Read& read) { return read.table == table; });
}

}  // namespace

using ir::Expr;
using ir::Op;

const std::optional<Expr>& Path::at(Cell cell) const {
  static const std::optional<Expr> missing;
  return cell / page_size < pages_.size() && pages_[cell / page_size]
             ? (*pages_[cell / page_size])[cell % page_size]
             : missing;
}

void Path::set(Cell cell, std::optional<Expr> term) {
  if (!term && !at(cell)) return;
  pages_.resize(std::max<std::size_t>(pages_.size(), cell / page_size + 1));
  std::shared_ptr<Page>& page = pages_[cell / page_size];
  if (page.use_count() != 1) page = page ? std::make_shared<Page>(*page) : std::make_shared<Page>();
  (*page)[cell % page_size] = std::move(term);
}

void Path::differences(const Path& other, std::vector<Cell>& found) const {
  for (Cell number = 0; number < pages_.size(); ++number) {
    if (!pages_[number] || (number < other.pages_.size() && pages_[number] == other.pages_[number])) continue;
    for (Cell cell = number * page_size; cell < (number + 1) * page_size; ++cell) {
      if (at(cell) && at(cell) != other.at(cell)) found.push_back(cell);
    }
  }
}

Statements::Statements(const ir::NumericProgram& program, Dataflow& flow, Work& work)
    : program_(program), flow_(flow), work_(work), parts_(program.variables.size()) {
  for (const ir::Variable& variable : program.variables) types_.push_back(variable.type);
  add({Node::Kind::place,
       ir::Type::boolean(),
       Dataflow::entry,
       {Expr::constant(1)},
       Range::truth(false, true)});
}

Expr Statements::add(Node node) {
  work_.spend(steps_per_node + node.terms.size());
  flow_.nodes.push_back(std::move(node));
  return flow_.term(flow_.nodes.size() - 1);
}

Expr Statements::input(ir::Type type, Range limit, const Path& path) {
  return add({Node::Kind::input, type, path.place, {}, std::move(limit)});
}

Expr Statements::named(const Expr& expr, const Path& path) {
  if (expr.op() == Op::constant || expr.op() == Op::variable ||
      (expr.is_condition() && expr.size() <= max_condition_size))
    return expr;
  return add({Node::Kind::operation, expr.type(), path.place, {expr}, Range::of(expr.type())});
}

Expr Statements::choice(std::uint32_t fork, ir::Type type, std::vector<Expr> arms, NodeId place) {
  return add({Node::Kind::choice, type, place, std::move(arms), Range::of(type), fork});
}

Expr Statements::one_of(ir::Type type, std::vector<Expr> terms, const Path& path) {
  flow_.forks.emplace_back(terms.size(), path.place);
  return choice(flow_.forks.size() - 1, type, std::move(terms), path.place);
}

Cell Statements::part(VarId table, const Integer& index) {
  const auto [found, is_new] = parts_[table].try_emplace(index, types_.size());
  if (is_new) types_.push_back(index == total_index ? ir::Type::unbounded() : program_.variables[table].type);
  return found->second;
}

void Statements::store(Cell cell, const Expr& value, Path& path) {
  if (value.op() == Op::variable) flow_.nodes[value.id()].is_stored = true;
  path.set(cell, value);
}

void Statements::forget(VarId variable, Path& path) {
  work_.spend(1 + parts_[variable].size());
  path.set(variable, std::nullopt);
  for (const auto& [index, cell] : parts_[variable]) path.set(cell, std::nullopt);
  forget_reads(variable, path);
}

Expr Statements::scalar(Cell cell, Path& path) {
  if (!path.at(cell)) path.set(cell, input(types_[cell], Range::of(types_[cell]), path));
  return *path.at(cell);
}

Expr Statements::element(VarId table, const Expr& index, Path& path) {
  if (index.is_integer_constant() && index.value() >= 0) {
    if (const std::optional<Expr>& known = path.at(part(table, index.value()))) return *known;
  }
  for (const Path::Read& read : path.reads) {
    if (read.table == table && read.index == index) return read.value;
  }
  const ir::Type type = types_[table];
  Expr value = add({Node::Kind::element, type, path.place, {scalar(table, path)}, Range::of(type)});
  remember({table, index, value}, path);
  return value;
}

Expr Statements::select(const Expr& expr, Path& path) {
  const Expr condition = term(expr[0], path);
  if (condition.is_integer_constant()) return term(expr[condition.is_constant(0) ? 2 : 1], path);
  std::vector<NodeId> places;
  std::vector<Expr> arms;
  for (const bool truth : {true, false}) {
    Path arm = path;
    assume(truth ? condition : logical_not(condition), arm);
    arms.push_back(term(expr[truth ? 1 : 2], arm));
    places.push_back(arm.place);
  }
  flow_.forks.push_back(std::move(places));
  return choice(flow_.forks.size() - 1, expr.type(), std::move(arms), path.place);
}

Expr Statements::term(const Expr& expr, Path& path) {
  work_.spend(1);
  switch (expr.op()) {
    case Op::constant:
      return expr;
    case Op::variable:
      return scalar(expr.id(), path);
    case Op::any:
      return input(expr.type(), Range::of(expr.type()), path);
    case Op::read:
      return element(expr.id(), term(expr[0], path), path);
    case Op::select:
      work_.spend(path.pages());
      return select(expr, path);
    case Op::logical_and:
    case Op::logical_or: {
      const Expr first = term(expr[0], path);
      Path rest = path;
      work_.spend(path.pages());
      const bool goes_on = assume(expr.op() == Op::logical_and ? first : logical_not(first), rest);
      return named(Expr::make(expr.op(), {first, goes_on ? term(expr[1], rest) : first}), path);
    }
    default:
      const NodeId first_new = flow_.nodes.size();
      std::vector<Expr> operands;
      for (const Expr& operand : expr.operands()) operands.push_back(term(operand, path));
      const Expr result = expr.with_operands(std::move(operands));
      if (result.op() == Op::add || result.op() == Op::subtract) {
        for (const Expr& operand : result.operands()) {
          if (operand.op() == Op::variable && operand.id() >= first_new)
            flow_.nodes[operand.id()].is_partial = true;
        }
      }
      return named(result, path);
  }
}

bool Statements::assume(const Expr& condition, Path& path) {
  if (condition.is_integer_constant()) return !condition.is_constant(0);
  NodeId place = path.place;
  for (unsigned count = 0; count < places_searched; ++count, place = flow_.nodes[place].place) {
    if (flow_.nodes[place].terms[0] == condition) return true;
  }
  path.place =
      add({Node::Kind::place, ir::Type::boolean(), path.place, {condition}, Range::truth(false, true)}).id();
  return true;
}

void Statements::write(const ir::Write& statement, Path& path) {
  const VarId table = statement.table;
  const Expr index = term(statement.index, path);
  const Expr value = term(statement.value, path);
  const Cell total = part(table, total_index);
  if (const std::optional<Expr> before = path.at(total))
    path.set(total, named(named(*before - element(table, index, path), path) + value, path));
  path.set(table, one_of(types_[table], {scalar(table, path), value}, path));
  forget_reads(table, path);
  if (index.is_integer_constant() && index.value() >= 0)
    return store(part(table, index.value()), value, path);
  work_.spend(parts_[table].size());
  for (const auto& [at, cell] : parts_[table]) {
    if (cell != total) path.set(cell, std::nullopt);
  }
  remember({table, index, value}, path);
}

void Statements::reset(const ir::Reset& statement, Path& path) {
  const VarId table = statement.table;
  const ir::Variable& variable = program_.variables[table];
  const std::optional<Expr> each =
      statement.value ? std::optional(term(*statement.value, path)) : std::nullopt;
  std::vector<Expr> all;
  if (each) all.push_back(*each);
  if (statement.is_weak) all.push_back(scalar(table, path));
  Range listed;
  for (const Expr& constant : statement.leading) listed = hull(listed, Range::of_constant(constant));
  if (!listed.is_empty()) all.push_back(input(variable.type, listed, path));
  work_.spend(statement.leading.size());
  forget(table, path);
  if (!all.empty()) path.set(table, one_of(variable.type, std::move(all), path));
  if (statement.is_weak) return;

  const bool is_uniform = each && statement.value->is_deterministic();
  for (std::size_t at = 0; is_uniform && variable.length <= max_filled_elements && at < variable.length; ++at)
    path.set(part(table, at), each);
  for (std::size_t at = 0; at < std::min(statement.leading.size(), max_listed_elements); ++at)
    path.set(part(table, at), statement.leading[at]);
  if (is_uniform && statement.leading.empty() && variable.length != 0 && variable.type.is_integer())
    path.set(part(table, total_index), named(*each * Expr::constant(variable.length), path));
}

Path Statements::join(std::vector<Path> paths) {
  if (paths.size() == 1) return std::move(paths.front());
  Path result = paths.front();
  std::vector<NodeId>& places = flow_.forks.emplace_back();
  std::vector<Cell> differing;
  for (const Path& path : paths) {
    work_.spend(1 + path.pages());
    places.push_back(path.place);
    for (NodeId other = path.place; other != result.place; work_.spend(1)) {
      NodeId& later = other > result.place ? other : result.place;
      later = flow_.nodes[later].place;
    }
    result.differences(path, differing);
    std::erase_if(result.reads,
                  [&](const Path::Read& read) { return std::ranges::count(path.reads, read) == 0; });
  }
  normalize(differing);
  for (const Cell cell : differing) {
    std::vector<Expr> arms;
    for (const Path& path : paths) {
      if (path.at(cell)) arms.push_back(*path.at(cell));
    }
    result.set(cell, std::nullopt);
    if (arms.size() == paths.size())
      store(cell, choice(flow_.forks.size() - 1, types_[cell], std::move(arms), result.place), result);
  }
  return result;
}

void Statements::summarise(VarId table, Path& path) {
  const ir::Variable& variable = program_.variables[table];
  if (variable.length == 0 || variable.length > max_filled_elements) return;
  std::vector<Expr> elements;
  for (std::size_t at = 0; at < variable.length; ++at) {
    if (!path.at(part(table, at))) return;
    elements.push_back(*path.at(part(table, at)));
  }
  if (variable.type.is_integer() && !path.at(part(table, total_index))) {
    Expr total;
    for (const Expr& each : elements) total = named(total + each, path);
    path.set(part(table, total_index), total);
  }
  path.set(table, one_of(variable.type, std::move(elements), path));
}

Statements::Loop Statements::open_loop(const VarSet& written, Ranges& limits, Path& path) {
  Loop loop{static_cast<std::uint32_t>(flow_.loop_ends.size()), {}};
  flow_.loop_ends.push_back(ir::none);
  const auto make_state = [&](Cell cell, Range limit) {
    if (!path.at(cell)) return ir::none;
    const Expr state =
        add({Node::Kind::state, types_[cell], path.place, {*path.at(cell)}, std::move(limit), loop.id});
    path.set(cell, state);
    return loop.states.emplace_back(cell, state.id()).second;
  };
  for (const VarId id : written) {
    const ir::Variable& variable = program_.variables[id];
    work_.spend(1 + parts_[id].size());
    if (variable.is_table) summarise(id, path);
    forget_reads(id, path);
    const NodeId own = make_state(id, variable.is_table ? Range::of(variable.type) : limits.range(id));
    for (const auto& [index, cell] : parts_[id]) {
      const NodeId state = make_state(cell, Range::of(types_[cell]));
      if (index == total_index && state != ir::none && own != ir::none)
        flow_.windows.push_back({own, state, variable.length});
    }
  }
  return loop;
}

void Statements::close_loop(const Loop& loop, std::optional<Path> end) {
  if (end) flow_.loop_ends[loop.id] = end->place;
  for (const auto& [cell, state] : loop.states) {
    const Expr next = end ? scalar(cell, *end) : flow_.term(state);
    flow_.nodes[state].terms.push_back(next);
  }
}

}  // namespace stratify::certify::signals
