#include "certify/signals/unfolding.h"

#include <set>

#include "certify/effects.h"
#include "certify/signals/plan.h"
#include "certify/signals/statements.h"

namespace stratify::certify::signals {
namespace {

constexpr std::size_t max_paths = 128;
constexpr std::size_t max_nodes_per_unrolling = 60'000;
constexpr std::size_t max_nested_calls = 32;

/// The ranges that the types alone give.
class TypeRanges final : public Ranges {
 public:
  explicit TypeRanges(const ir::NumericProgram& program) : program_(program) {}

  Range range(VarId variable) override { return Range::of(program_.variables[variable].type); }
  Range elements(VarId table) override { return range(table); }
  void narrow(VarId /*variable*/, const Range& /*narrower*/) override {}

 private:
  const ir::NumericProgram& program_;
};

class Unfolder {
 public:
  Unfolder(const ir::NumericProgram& program, const ir::Proof& proof, const std::vector<ir::CheckId>& claims,
           unsigned max_turns, Work& work, Unfolding& result)
      : program_(program),
        proof_(proof),
        claims_(claims),
        max_turns_(max_turns),
        work_(work),
        result_(result),
        statements_(program, result.flow, work),
        callee_writes_(shared_writes(program)) {}

  /// The path at the exit, if it is reached.
  std::optional<Path> run(ir::ProcedureId id, Path path) {
    plans_.try_emplace(id, program_, id, callee_writes_);
    active_.push_back(id);
    Pending pending{{0, {std::move(path)}}};
    while (!pending.empty() && pending.begin()->first != returned) run_from(pending.begin()->first, pending);
    active_.pop_back();
    return joined(take(pending, returned));
  }

  /// The checks of a procedure that was passed over, and of all that it calls, get a test that fails.
  void fail_skipped() {
    std::set<ir::ProcedureId> seen;
    while (!skipped_.empty()) {
      const ir::ProcedureId id = skipped_.back();
      skipped_.pop_back();
      if (!seen.insert(id).second) continue;
      for (const auto& block : program_.procedures[id].graph.blocks) {
        for (const ir::Instruction& instruction : block.statements) {
          if (const auto* call = std::get_if<ir::Invoke>(&instruction)) skipped_.push_back(call->callee);
          if (const auto* check = std::get_if<ir::Check>(&instruction); check && contains(claims_, check->id))
            result_.flow.tests.push_back({check->id, Dataflow::entry, ir::Expr()});
        }
      }
    }
  }

 private:
  using Rank = Plan::Rank;
  using Paths = std::vector<Path>;
  /// The paths that have arrived at each block.
  using Pending = std::map<Rank, Paths>;
  using Constants = std::vector<std::optional<Integer>>;
  static constexpr Rank returned = ir::none;

  const Plan& plan() const { return plans_.at(active_.back()); }

  static Paths take(Pending& pending, Rank at) {
    auto found = pending.extract(at);
    return found ? std::move(found.mapped()) : Paths();
  }

  std::optional<Path> joined(Paths paths) {
    return paths.empty() ? std::nullopt : std::optional(statements_.join(std::move(paths)));
  }

  Constants constants_of(const VarSet& variables, const Path& path) {
    work_.spend(variables.size());
    Constants result;
    for (const VarId variable : variables) {
      const std::optional<ir::Expr>& term = path.at(variable);
      result.push_back(term && term->is_integer_constant() ? std::optional(term->value()) : std::nullopt);
    }
    return result;
  }

  /// Joins the paths on which the selectors are the same constants.
  void regroup(Paths& paths, const VarSet& selectors) {
    if (paths.size() < 2) return;
    const bool are_few = paths.size() <= max_paths;
    std::map<Constants, Paths> groups;
    for (Path& path : paths)
      groups[are_few ? constants_of(selectors, path) : Constants()].push_back(std::move(path));
    paths.clear();
    for (auto& [constants, group] : groups) paths.push_back(statements_.join(std::move(group)));
  }

  /// The assumption that starts a block is made on the way there, before paths join.
  const ir::Assume* guard_of(Rank at) const {
    const std::vector<ir::Instruction>& code = plan().block(at).statements;
    return at == 0 || code.empty() || plan().loops.contains(at) ? nullptr
                                                                : std::get_if<ir::Assume>(&code.front());
  }

  void run_block(Rank at, Paths paths, Pending& pending) {
    const ir::Block<ir::Instruction>& block = plan().block(at);
    const std::vector<VarSet> live = paths.size() > 1 ? plan().selectors_within(at) : std::vector<VarSet>();
    for (std::size_t index = guard_of(at) != nullptr ? 1 : 0;; ++index) {
      if (paths.size() > 1) regroup(paths, live[index]);
      if (index == block.statements.size()) break;
      Paths after;
      for (Path& path : paths) {
        if (std::visit([&](const auto& statement) { return execute(statement, path); },
                       block.statements[index]))
          after.push_back(std::move(path));
      }
      paths = std::move(after);
      work_.spend(1);
    }
    for (const Path& path : paths) {
      if (plan().order[at] == ir::Graph<ir::Instruction>::exit) pending[returned].push_back(path);
      for (const ir::BlockId next : block.successors) {
        work_.spend(4 + path.pages());
        Path arm = path;
        const ir::Assume* guard = guard_of(plan().rank[next]);
        if (guard == nullptr || execute(*guard, arm)) pending[plan().rank[next]].push_back(std::move(arm));
      }
    }
  }

  /// Runs a block, or the whole loop whose head it is.
  void run_from(Rank at, Pending& pending) {
    Paths paths = take(pending, at);
    const auto found = plan().loops.find(at);
    if (found == plan().loops.end()) return run_block(at, std::move(paths), pending);
    const Plan::Loop& loop = found->second;
    std::optional<Pending> leaving;
    if (!loop.steering.empty() && !endless_.contains(&loop)) {
      const std::size_t tests = result_.flow.tests.size();
      leaving = unroll(loop, paths);
      if (!leaving) {
        endless_.insert(&loop);
        result_.flow.tests.resize(tests);
      }
    }
    if (!leaving) leaving = cut(loop, statements_.join(std::move(paths)));
    for (auto& [next, arrived] : *leaving) std::ranges::move(arrived, std::back_inserter(pending[next]));
  }

  /// Returns the paths that come back to the head, and adds those that leave.
  Paths run_turn(const Plan::Loop& loop, Paths paths, Pending& pending) {
    run_block(loop.body.front(), std::move(paths), pending);
    for (const Rank at : loop.body) {
      if (at != loop.body.front() && pending.contains(at)) run_from(at, pending);
    }
    work_.spend(loop.body.size());
    return take(pending, loop.body.front());
  }

  std::optional<Pending> unroll(const Plan::Loop& loop, Paths paths) {
    const std::size_t nodes_before = result_.flow.nodes.size();
    std::set<Constants> earlier;
    Pending leaving;
    for (unsigned turn = 0; !paths.empty(); ++turn) {
      std::set<Constants> now;
      for (const Path& path : paths) now.insert(constants_of(loop.steering, path));
      if (now.contains(Constants(loop.steering.size())) || std::ranges::includes(earlier, now) ||
          result_.flow.nodes.size() - nodes_before > max_nodes_per_unrolling)
        return std::nullopt;
      if (turn > max_turns_) {
        result_.has_longer_loop = true;
        return std::nullopt;
      }
      earlier.merge(now);
      paths = run_turn(loop, std::move(paths), leaving);
    }
    return leaving;
  }

  Pending cut(const Plan::Loop& loop, Path path) {
    TypeRanges types(program_);
    Overlay limits(types);
    const auto& invariants = proof_.procedures[active_.back()].invariants;
    if (const auto found = invariants.find(plan().order[loop.body.front()]); found != invariants.end()) {
      for (const ir::Clause& clause : found->second) {
        for (const ir::Case& facts : clause) work_.spend(10 * facts.size());
        if (!assume(clause, limits)) return {};
      }
    }
    const Statements::Loop opened = statements_.open_loop(loop.written, limits, path);
    Pending leaving;
    statements_.close_loop(opened, joined(run_turn(loop, {std::move(path)}, leaving)));
    return leaving;
  }

  // Each of these is false if no execution goes on.

  bool execute(const ir::Assign& statement, Path& path) {
    statements_.set(statement.target, statements_.term(statement.value, path), path);
    return true;
  }

  bool execute(const ir::Assume& statement, Path& path) {
    return statements_.assume(statements_.term(statement.condition, path), path);
  }

  bool execute(const ir::Check& statement, Path& path) {
    const Verdict verdict = proof_.verdicts.at(statement.id);
    if (contains(claims_, statement.id)) {
      const ir::Expr condition =
          verdict == Verdict::proved ? statements_.term(statement.condition, path) : ir::Expr();
      if (!condition.is_constant(1)) result_.flow.tests.push_back({statement.id, path.place, condition});
    }
    // To assume what always holds would only lengthen the way to each place.
    const bool is_safe = verdict == Verdict::proved && !statement.condition.is_constant(0);
    return !statement.stops || is_safe || execute(ir::Assume{statement.condition}, path);
  }

  bool execute(const ir::Write& statement, Path& path) {
    statements_.write(statement, path);
    return true;
  }

  bool execute(const ir::Reset& statement, Path& path) {
    statements_.reset(statement, path);
    return true;
  }

  bool execute(const ir::Invoke& call, Path& path) {
    const ir::Procedure& callee = program_.procedures[call.callee];
    if (active_.size() == max_nested_calls || std::ranges::count(active_, call.callee) != 0) {
      skipped_.push_back(call.callee);
      for (const VarId variable : callee_writes_[call.callee]) statements_.forget(variable, path);
      for (const VarId variable : call.targets) statements_.forget(variable, path);
      return true;
    }
    std::vector<ir::Expr> values;
    values.reserve(call.arguments.size());
    for (const ir::Expr& argument : call.arguments) values.push_back(statements_.term(argument, path));
    for (std::size_t at = 0; at < values.size(); ++at)
      statements_.set(callee.parameters[at], values[at], path);
    std::optional<Path> after = run(call.callee, std::move(path));
    if (!after) return false;
    path = *std::move(after);
    values.clear();
    for (const VarId result : callee.results) values.push_back(statements_.term(program_.use(result), path));
    for (const VarId variable : callee.owned) statements_.forget(variable, path);
    for (std::size_t at = 0; at < call.targets.size(); ++at)
      statements_.set(call.targets[at], values[at], path);
    return true;
  }

  const ir::NumericProgram& program_;
  const ir::Proof& proof_;
  const std::vector<ir::CheckId>& claims_;
  unsigned max_turns_;
  Work& work_;
  Unfolding& result_;
  Statements statements_;
  std::vector<VarSet> callee_writes_;
  std::map<ir::ProcedureId, Plan> plans_;
  std::vector<ir::ProcedureId> active_;
  std::vector<ir::ProcedureId> skipped_;
  std::set<const Plan::Loop*> endless_;  ///< Unrolling them has failed once.
};

}  // namespace

Unfolding unfold(const ir::NumericProgram& program, const ir::Proof& proof,
                 const std::vector<ir::CheckId>& claims, unsigned max_turns, Work& work) {
  Unfolding result;
  Unfolder unfolder(program, proof, claims, max_turns, work, result);
  unfolder.run(ir::NumericProgram::start, {});
  unfolder.fail_skipped();
  return result;
}

}  // namespace stratify::certify::signals
