#include "analysis/lemmas/samples.h"

#include <random>
#include <set>

#include "ir/proof.h"

namespace stratify::analysis::lemmas {
namespace {

using ir::Expr;
using ir::Op;

constexpr unsigned most_runs = 1500;
constexpr unsigned least_runs = 160;
constexpr unsigned enough_useful_runs = 90;
/// Runs are short at first, and get longer while they keep ending before they reach a goal.
constexpr std::uint64_t least_steps_per_run = 6'000;
constexpr std::uint64_t most_steps_per_run = 400'000;
constexpr unsigned patience = 6;
constexpr std::uint64_t steps_for_all_runs = 1'500'000;
constexpr std::size_t most_samples = 400;
constexpr unsigned most_call_depth = 150;
constexpr unsigned most_value_bits = 200;
constexpr int most_summed = 4096;
constexpr int draws_per_test = 6;
constexpr std::size_t pool_size = 61;

/// SplitMix64's finaliser.
std::uint64_t mixed(std::uint64_t value) {
  value = (value ^ (value >> 30)) * 0xBF58'476D'1CE4'E5B9;
  value = (value ^ (value >> 27)) * 0x94D0'49BB'1331'11EB;
  return value ^ (value >> 31);
}

/// Evaluates the operators; `leaf` gives variables, reads and choices. Nothing stands for an undefined
/// result.
template <typename Leaf>
std::optional<Integer> compute(const Expr& expr, const Leaf& leaf) {
  if (expr.is_integer_constant()) return expr.value();
  if (expr.operands().empty() || expr.op() == Op::read || expr.op() == Op::between ||
      expr.type().is_floating() || expr[0].type().is_floating())
    return leaf(expr);
  std::optional<Integer> a = compute(expr[0], leaf);
  if (!a) return a;
  if (expr.op() == Op::select) return compute(expr[a->is_zero() ? 2 : 1], leaf);
  if (expr.op() == Op::negate) return -*a;
  if (expr.op() == Op::logical_not) return a->is_zero();
  if (expr.op() == Op::convert) return expr.type().range().contains(*a) ? *a : expr.type().wrap(*a);
  if (expr.is_logical() && a->is_zero() == (expr.op() == Op::logical_and)) return !a->is_zero();
  std::optional<Integer> b = compute(expr[1], leaf);
  if (!b) return b;
  switch (expr.op()) {
    case Op::add:
      return *a + *b;
    case Op::subtract:
      return *a - *b;
    case Op::multiply:
      return a->bit_width() + b->bit_width() <= most_value_bits ? std::optional(*a * *b) : std::nullopt;
    case Op::divide:
    case Op::remainder:
      if (b->is_zero()) return std::nullopt;
      return expr.op() == Op::divide ? *a / *b : *a % *b;
    case Op::shift_left:
    case Op::shift_right:
      if (*b < 0 || *b > most_value_bits) return std::nullopt;
      return expr.op() == Op::shift_left ? *a << b->to_int64() : *a >> b->to_int64();
    case Op::bit_and:
      return *a & *b;
    case Op::bit_or:
      return *a | *b;
    case Op::bit_xor:
      return *a ^ *b;
    case Op::less:
      return *a < *b;
    case Op::less_equal:
      return *a <= *b;
    case Op::equal:
      return *a == *b;
    case Op::not_equal:
      return *a != *b;
    default:
      return !b->is_zero();
  }
}

class Machine {
 public:
  Machine(const Subject& subject, const std::map<Point, VarSet>& wanted,
          const std::vector<ir::CheckId>& goals, Runs& runs)
      : program_(subject.program), wanted_(wanted), goals_(goals.begin(), goals.end()), runs_(runs) {
    for (const ir::Procedure& procedure : program_.procedures) {
      for (const auto& block : procedure.graph.blocks) {
        for (const ir::Instruction& instruction : block.statements) {
          if (const auto* assume = std::get_if<ir::Assume>(&instruction)) note_constants(assume->condition);
        }
      }
    }
    std::ranges::sort(constants_);
    constants_.erase(std::ranges::unique(constants_).begin(), constants_.end());
  }

  /// Returns the steps taken.
  std::uint64_t run(unsigned number, std::uint64_t most_steps) {
    most_steps_ = most_steps;
    dice_.seed(number);
    run_ = number;
    steps_ = 0;
    has_met_goal_ = false;
    scalars_.assign(program_.variables.size(), std::nullopt);
    tables_.clear();
    visits_.clear();
    call(ir::NumericProgram::start, 0);
    return steps_ + program_.variables.size() / 16;
  }

  bool has_met_goal() const { return has_met_goal_; }
  bool has_goals() const { return !goals_.empty(); }

 private:
  void note_constants(const Expr& expr) {
    constexpr unsigned most_bits = 10;
    if (expr.is_integer_constant() && expr.value().bit_width() <= most_bits)
      constants_.push_back(expr.value());
    for (const Expr& operand : expr.operands()) note_constants(operand);
  }

  /// Each statement keeps to one kind of value for a whole run, so that some arrays are all alike.
  Integer draw(const Interval& range) {
    const auto from = [&](int low, int high) { return low + static_cast<int>(dice_() % (high - low + 1)); };
    Integer value;
    switch (mixed(run_ * 0x9E37'79B9'7F4A'7C15 + site_) % 12) {
      case 0:
      case 1:
        value = from(0, 1);
        break;
      case 2:
        value = from(-3, 3);
        break;
      case 3:
        value = from(-30, 30);
        break;
      case 4:
        value = constants_.empty() ? from(0, 3) : constants_[dice_() % constants_.size()] + from(-2, 2);
        break;
      case 5:
        value = from(0, 60);
        break;
      case 6:
      case 7:
        value = from(1, 5);
        break;
      default:
        value = from(1, 16);
    }
    if (range.contains(value) || !range.is_finite()) return value;
    return *range.low + modulo(abs(value), *range.high - *range.low + 1);
  }

  const Integer& scalar(VarId id) {
    if (!scalars_[id]) {
      const std::uint64_t site = std::exchange(site_, mixed(id));
      scalars_[id] = draw(program_.variables[id].type.range());
      site_ = site;
    }
    return *scalars_[id];
  }

  std::shared_ptr<Contents> filled(VarId id, const std::optional<Expr>& value) {
    auto contents = std::make_shared<Contents>();
    contents->salt = dice_();
    contents->pool.resize(value && value->is_deterministic() ? 1 : pool_size);
    for (Integer& each : contents->pool)
      each = evaluate(value.value_or(Expr::any(program_.variables[id].type))).value_or(0);
    steps_ += contents->pool.size();
    return contents;
  }

  std::shared_ptr<Contents>& table(VarId id) {
    if (!tables_.contains(id)) {
      const std::uint64_t site = std::exchange(site_, mixed(id));
      tables_.emplace(id, filled(id, std::nullopt));
      site_ = site;
    }
    return tables_.at(id);
  }

  std::optional<Integer> evaluate(const Expr& expr) {
    steps_ += 1 + expr.size() / 8;
    return compute(expr, [&](const Expr& leaf) -> std::optional<Integer> {
      if (leaf.type().is_floating()) return 0;
      if (leaf.op() == Op::variable) return scalar(leaf.id());
      if (leaf.op() != Op::read && leaf.op() != Op::between) return draw(leaf.type().range());
      std::optional<Integer> first = evaluate(leaf[0]);
      if (!first) return first;
      if (leaf.op() == Op::read) {
        const Contents& contents = *table(leaf.id());
        contents.note_use(*first);
        return contents.at(*first);
      }
      const std::optional<Integer> last = evaluate(leaf[1]);
      return last && *first <= *last ? std::optional(draw({first, last})) : std::nullopt;
    });
  }

  bool may_pass(const Expr& condition) {
    for (int tries = 0; tries < draws_per_test; ++tries) {
      if (evaluate(condition).value_or(0) != 0) return true;
      if (condition.is_deterministic() && !has_float(condition)) break;
      site_ = mixed(site_ + dice_());
    }
    return false;
  }

  static bool has_float(const Expr& expr) {
    return expr.type().is_floating() || std::ranges::any_of(expr.operands(), has_float);
  }

  bool execute(const ir::Assign& statement, unsigned /*depth*/) {
    const std::optional<Integer> value = evaluate(statement.value);
    const ir::Type type = program_.variables[statement.target].type;
    scalars_[statement.target] = value;
    return value && (type.is_floating() || type.range().contains(*value));
  }

  bool execute(const ir::Assume& statement, unsigned /*depth*/) { return may_pass(statement.condition); }

  bool execute(const ir::Check& statement, unsigned /*depth*/) {
    if (!goals_.contains(statement.id)) return !statement.stops || may_pass(statement.condition);
    const bool passes = evaluate(statement.condition).value_or(1) != 0;
    (passes ? runs_.has_passed : runs_.has_failed)[statement.id] = true;
    has_met_goal_ = true;
    if (!passes) goals_.erase(statement.id);
    return passes || !statement.stops;
  }

  bool execute(const ir::Write& statement, unsigned /*depth*/) {
    const std::optional<Integer> index = evaluate(statement.index);
    const std::optional<Integer> value = evaluate(statement.value);
    if (!index || !value) return false;
    std::shared_ptr<Contents>& contents = table(statement.table);
    if (contents.use_count() > 1) {
      steps_ += contents->written.size() + contents->pool.size() / 8;
      contents = std::make_shared<Contents>(*contents);
    }
    contents->note_use(*index);
    contents->written.insert_or_assign(*index, *value);
    return true;
  }

  bool execute(const ir::Reset& statement, unsigned /*depth*/) {
    if (statement.is_weak && dice_() % 2 == 0) return true;
    std::shared_ptr<Contents> contents = filled(statement.table, statement.value);
    for (std::size_t index = 0; index < statement.leading.size(); ++index)
      contents->written.emplace(index, evaluate(statement.leading[index]).value_or(0));
    tables_.insert_or_assign(statement.table, std::move(contents));
    return true;
  }

  bool execute(const ir::Invoke& statement, unsigned depth) {
    const ir::Procedure& callee = program_.procedures[statement.callee];
    std::vector<std::optional<Integer>> values;
    values.reserve(statement.arguments.size());
    for (const Expr& argument : statement.arguments) values.push_back(evaluate(argument));
    std::vector<std::optional<Integer>> saved;
    saved.reserve(callee.owned.size());
    for (const VarId id : callee.owned) saved.push_back(std::exchange(scalars_[id], std::nullopt));
    steps_ += saved.size() / 4;
    for (std::size_t at = 0; at < values.size(); ++at) scalars_[callee.parameters[at]] = values[at];
    if (depth == most_call_depth || !call(statement.callee, depth + 1)) return false;
    values.clear();
    for (const VarId result : callee.results) values.push_back(scalars_[result]);
    for (std::size_t at = 0; at < saved.size(); ++at) scalars_[callee.owned[at]] = saved[at];
    for (std::size_t at = 0; at < statement.targets.size(); ++at)
      scalars_[statement.targets[at]] = values[at];
    return true;
  }

  /// Keeps the first visits of each run, and ever fewer of the later ones.
  void record(const Point& point) {
    const auto found = wanted_.find(point);
    if (found == wanted_.end()) return;
    constexpr unsigned always_kept = 6;
    const unsigned visit = ++visits_[point];
    if (visit > always_kept && dice_() % visit >= always_kept) return;
    Sample sample;
    std::uint64_t hash = mixed(point.first) + point.second;
    for (const VarId id : found->second) {
      if (program_.variables[id].is_table) {
        hash = mixed(hash + sample.tables.emplace(id, table(id)).first->second->salt + visit);
      } else {
        hash = mixed(hash + sample.scalars.emplace(id, scalar(id)).first->second.hash());
      }
    }
    steps_ += found->second.size();
    if (!seen_.insert(hash).second) return;
    std::vector<Sample>& samples = runs_.samples[point];
    const std::size_t place = dice_() % ++offered_[point];
    if (samples.size() < most_samples) {
      samples.push_back(std::move(sample));
    } else if (place < most_samples) {
      samples[place] = std::move(sample);
    }
  }

  /// A successor whose first assumption holds, or `ir::none`.
  ir::BlockId next_block(const strata::Code& code, ir::BlockId id) {
    const std::vector<ir::BlockId>& arms = code.blocks[id].successors;
    if (arms.size() < 2) return arms.empty() ? ir::none : arms.front();
    const std::size_t first = dice_() % arms.size();
    for (std::size_t offset = 0; offset < arms.size(); ++offset) {
      const ir::BlockId arm = arms[(first + offset) % arms.size()];
      const std::vector<ir::Instruction>& statements = code.blocks[arm].statements;
      const auto* test = statements.empty() ? nullptr : std::get_if<ir::Assume>(&statements.front());
      if (test == nullptr || may_pass(test->condition)) return arm;
    }
    return ir::none;
  }

  /// False if the run has ended.
  bool call(ir::ProcedureId procedure, unsigned depth) {
    const strata::Code& code = program_.procedures[procedure].graph;
    bool is_chosen = false;
    for (ir::BlockId id = strata::Code::entry; id != ir::none && ++steps_ < most_steps_;
         id = next_block(code, id)) {
      if (id != strata::Code::exit) record({procedure, id});
      const std::vector<ir::Instruction>& statements = code.blocks[id].statements;
      for (std::size_t index = 0; index < statements.size(); ++index) {
        site_ = mixed(mixed(procedure) + id) + index;
        if (index == 0 && is_chosen && std::holds_alternative<ir::Assume>(statements[0])) continue;
        if (!std::visit([&](const auto& statement) { return execute(statement, depth); }, statements[index]))
          return false;
      }
      if (id == strata::Code::exit) {
        record({procedure, id});
        return true;
      }
      is_chosen = code.blocks[id].successors.size() > 1;
    }
    return false;
  }

  const ir::NumericProgram& program_;
  const std::map<Point, VarSet>& wanted_;
  std::set<ir::CheckId> goals_;
  Runs& runs_;
  std::vector<Integer> constants_;  ///< Those that the program tests against.
  std::set<std::uint64_t> seen_;
  std::map<Point, std::size_t> offered_;

  std::mt19937_64 dice_{0};  // NOLINT(cert-msc32-c,cert-msc51-cpp): results must not vary.
  std::uint64_t run_ = 0;
  std::uint64_t site_ = 0;
  std::uint64_t steps_ = 0;
  std::uint64_t most_steps_ = 0;
  bool has_met_goal_ = false;
  std::vector<std::optional<Integer>> scalars_;
  std::map<VarId, std::shared_ptr<Contents>> tables_;
  std::map<Point, unsigned> visits_;
};

}  // namespace

Integer Contents::at(const Integer& index) const {
  const auto found = written.find(index);
  return found != written.end() ? found->second : pool[mixed(salt + index.hash()) % pool.size()];
}

std::optional<Integer> Sample::value(const Expr& term, const Integer& index) const {
  return compute(term, [&](const Expr& leaf) -> std::optional<Integer> {
    if (leaf.op() == Op::variable) {
      const auto found = scalars.find(leaf.id());
      if (leaf.id() == ir::every_index) return index;
      return found != scalars.end() ? std::optional(found->second) : std::nullopt;
    }
    const auto found = leaf.op() == Op::read ? tables.find(leaf.id() & ~ir::prefix_sum) : tables.end();
    std::optional<Integer> at = found != tables.end() ? value(leaf[0], index) : std::nullopt;
    if (!at) return at;
    if ((leaf.id() & ir::prefix_sum) == 0) return found->second->at(*at);
    if (abs(*at) > most_summed) return std::nullopt;
    Integer sum;
    for (Integer each = std::min(*at, Integer(0)); each < std::max(*at, Integer(0)); each += 1)
      sum += found->second->at(each);
    return *at < 0 ? -sum : sum;
  });
}

Runs run_on_samples(const Subject& subject, const std::map<Point, VarSet>& wanted,
                    const std::vector<ir::CheckId>& goals, Budget& budget) {
  const std::size_t checks = subject.source.checks.size();
  Runs runs{{}, std::vector<bool>(checks), std::vector<bool>(checks)};
  Machine machine(subject, wanted, goals, runs);
  std::uint64_t steps = 0;
  unsigned useful = 0;
  unsigned cut_off = 0;
  std::uint64_t allowance = least_steps_per_run;
  for (unsigned number = 0; number < most_runs && steps < steps_for_all_runs && machine.has_goals();
       ++number) {
    const std::uint64_t taken = machine.run(number, allowance);
    if (machine.has_met_goal()) cut_off = 0;
    if (!machine.has_met_goal() && taken >= allowance && ++cut_off == patience) {
      allowance = std::min(4 * allowance, most_steps_per_run);
      cut_off = 0;
    }
    budget.spend(taken);
    steps += taken;
    useful += machine.has_met_goal() ? 1 : 0;
    if (number >= least_runs && useful >= enough_useful_runs) break;
  }
  return runs;
}

}  // namespace stratify::analysis::lemmas
