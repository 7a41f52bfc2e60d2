// One forward sweep that carries equalities `variable == expression` along the graph.

#include "ir/flow.h"
#include "ir/liveness.h"
#include "memory/arithmetic.h"
#include "memory/simplify/passes.h"

namespace stratify::memory {
namespace {

constexpr std::size_t max_facts = 96;
constexpr std::uint32_t max_substituted_size = 40;
/// A linear expression of this size replaces a temporary however often it is used.
constexpr std::uint32_t max_repeated_size = 9;

struct Fact {
  VarId variable;
  Expr value;
  VarSet reads;
  /// Whether uses of the variable become the value. Otherwise uses of the value become the variable.
  bool is_substituted;
};

using Facts = std::vector<std::shared_ptr<const Fact>>;

bool is_linear(const Expr& expr) {
  switch (expr.op()) {
    case Op::constant:
    case Op::variable:
      return expr.type().is_integer();
    case Op::multiply:
      if (!expr[0].is_integer_constant() && !expr[1].is_integer_constant()) return false;
      [[fallthrough]];
    case Op::add:
    case Op::subtract:
    case Op::negate:
      return std::ranges::all_of(expr.operands(), is_linear);
    default:
      return false;
  }
}

class Propagator {
 public:
  Propagator(Draft& draft, ProcedureId procedure)
      : draft_(draft),
        procedure_(procedure),
        graph_(draft.program.procedures[procedure].graph),
        live_in_(live_temporaries(draft, procedure)),
        predecessors_(ir::predecessors(graph_)),
        is_done_(graph_.blocks.size()),
        seen_by_(graph_.blocks.size(), none),
        facts_out_(graph_.blocks.size()) {
    for (const auto& block : graph_.blocks) {
      VarSet& written = writes_.emplace_back();
      for (const ir::Instruction& instruction : block.statements) {
        std::vector<VarId> reads;
        ir::collect_reads(instruction, reads);
        // The two arms of a branch test the same thing, so only one of them runs.
        const bool is_guard =
            &instruction == &block.statements[0] && std::holds_alternative<ir::Assume>(instruction);
        for (const VarId read : reads) uses_[read] += is_guard ? 1 : 2;
        ir::collect_writes(instruction, written);
        if (std::holds_alternative<ir::Invoke>(instruction)) written.push_back(none);
      }
      normalize(written);
    }
  }

  void run() {
    for (const BlockId block : ir::reverse_postorder(graph_)) {
      if (enter(block)) {
        for (ir::EntryReturn& place : draft_.program.returns) {
          if (place.procedure == procedure_ && place.block == block && place.value)
            place.value = substitute(*place.value);
        }
        rewrite_block(graph_.blocks[block]);
        facts_out_[block] = std::move(facts_);
      } else {
        graph_.blocks[block] = {};
      }
      is_done_[block] = true;
    }
  }

 private:
  /// Sets the facts at the start of a block; false if nothing reaches it any longer.
  bool enter(BlockId block) {
    facts_.clear();
    bool is_reached = block == graph_.entry;
    std::vector<BlockId> later;
    for (const BlockId predecessor : predecessors_[block]) {
      if (!is_done_[predecessor]) later.push_back(predecessor);
      if (!is_done_[predecessor] || graph_.blocks[predecessor].successors.empty()) continue;
      const Facts& incoming = facts_out_[predecessor];
      if (!std::exchange(is_reached, true)) facts_ = incoming;
      std::erase_if(facts_, [&](const auto& fact) {
        return std::ranges::none_of(incoming, [&](const auto& other) {
          return other == fact || (other->variable == fact->variable && other->value == fact->value);
        });
      });
    }
    std::erase_if(facts_, [&](const auto& fact) {
      return fact->is_substituted && draft_.roles[fact->variable] == Role::temporary &&
             !contains(live_in_[block], fact->variable);
    });
    const bool may_be_reached = is_reached || !later.empty();
    if (!later.empty() && forget_cycle(block, std::move(later)) && !is_reached) return false;
    return may_be_reached;
  }

  /// Forgets what is written on the ways back to `head`; false if one of them also starts outside its cycle.
  bool forget_cycle(BlockId head, std::vector<BlockId> pending) {
    seen_by_[head] = head;
    VarSet written = writes_[head];
    while (!pending.empty()) {
      const BlockId block = pending.back();
      pending.pop_back();
      if (std::exchange(seen_by_[block], head) == head) continue;
      if (is_done_[block]) {
        facts_.clear();
        return false;
      }
      written.insert(written.end(), writes_[block].begin(), writes_[block].end());
      pending.insert(pending.end(), predecessors_[block].begin(), predecessors_[block].end());
    }
    normalize(written);
    // Evaluated in each round, anything else would no longer be one value to the analysis.
    std::erase_if(facts_, [](const auto& fact) {
      return fact->is_substituted && !is_linear(fact->value) && fact->value.op() != Op::constant;
    });
    forget_if([&](VarId variable) {
      return contains(written, variable) || (contains(written, none) && is_global(variable));
    });
    return true;
  }

  bool is_global(VarId variable) const { return draft_.program.variables[variable].owner == none; }

  template <typename Predicate>
  void forget_if(const Predicate& is_written) {
    std::erase_if(facts_, [&](const auto& fact) {
      return is_written(fact->variable) || std::ranges::any_of(fact->reads, is_written);
    });
  }

  Expr substitute(const Expr& expr) const {
    if (facts_.empty()) return expr;
    return ir::rewrite(expr, [&](const Expr& node) {
      if (node.op() != Op::variable) return node;
      for (const auto& fact : facts_) {
        if (fact->variable == node.id() && fact->is_substituted) return fact->value;
      }
      return node;
    });
  }

  /// A guard on a copy now refines the original. Copying again hands that on to the uses that stay.
  void refresh_copies(const VarSet& refined, const VarSet& live, std::vector<ir::Instruction>& code) const {
    for (const auto& fact : facts_) {
      if (fact->is_substituted && fact->reads.size() == 1 && contains(refined, fact->reads[0]) &&
          is_linear(fact->value) && contains(live, fact->variable))
        code.emplace_back(ir::Assign{fact->variable, fact->value});
    }
  }

  void rewrite_block(ir::Block<ir::Instruction>& block) {
    const VarSet live = ir::live_after(block, live_in_);
    std::vector<ir::Instruction> kept;
    for (ir::Instruction& instruction : block.statements) {
      for_each_expression(instruction, [&](Expr& expr) { expr = substitute(expr); });
      if (const auto* assume = std::get_if<ir::Assume>(&instruction);
          assume && assume->condition.is_integer_constant()) {
        if (!assume->condition.is_constant(0)) continue;
        block.successors.clear();
        break;
      }
      if (auto* check = std::get_if<ir::Check>(&instruction); check && check->condition.is_constant(1))
        check->shown.clear();
      if (auto* assign = std::get_if<ir::Assign>(&instruction)) {
        if (!learn(*assign)) continue;
      } else {
        std::vector<VarId> written;
        ir::collect_writes(instruction, written);
        const bool is_call = std::holds_alternative<ir::Invoke>(instruction);
        if (is_call || !written.empty())
          forget_if(
              [&](VarId id) { return std::ranges::count(written, id) != 0 || (is_call && is_global(id)); });
      }
      kept.push_back(std::move(instruction));
      if (const auto* guard = std::get_if<ir::Assume>(&kept.back()))
        refresh_copies(ir::variables_of(guard->condition), live, kept);
    }
    block.statements = std::move(kept);
  }

  /// Takes in an assignment; false if it changes nothing.
  bool learn(ir::Assign& assign) {
    const VarId target = assign.target;
    const Expr self = draft_.program.use(target);
    for (const auto& fact : facts_) {
      if (fact->is_substituted || !(fact->value == assign.value)) continue;
      assign.value = draft_.program.use(fact->variable);
      break;
    }
    const Expr& value = assign.value;
    if (value == self) return false;
    VarSet reads = ir::variables_of(value);
    const bool reads_itself = contains(reads, target);
    Facts shifted;
    // After `i = i + 1` the old `i` is `i - 1`, which lets the guard of `while (n--)` speak of `n`.
    if (const Expr step = reads_itself && is_linear(value) ? gathered(value - self) : self;
        step.is_integer_constant()) {
      for (const auto& fact : facts_) {
        if (!fact->is_substituted || fact->variable == target || !contains(fact->reads, target) ||
            !is_linear(fact->value))
          continue;
        const Expr moved =
            ir::rewrite(fact->value, [&](const Expr& node) { return node == self ? self - step : node; });
        shifted.push_back(std::make_shared<Fact>(Fact{fact->variable, gathered(moved), fact->reads, true}));
      }
    }
    forget_if([&](VarId variable) { return variable == target; });
    facts_.insert(facts_.end(), shifted.begin(), shifted.end());
    if (reads_itself || value.size() > max_substituted_size) return true;
    const bool is_substituted = should_substitute(target, value);
    if (!is_substituted && (value.operands().empty() || is_linear(value) || !value.is_deterministic()))
      return true;
    if (facts_.size() >= max_facts) facts_.erase(facts_.begin());
    facts_.push_back(std::make_shared<Fact>(Fact{target, value, std::move(reads), is_substituted}));
    return true;
  }

  bool should_substitute(VarId target, const Expr& value) {
    if (!value.is_deterministic()) return draft_.roles[target] == Role::temporary && uses_[target] <= 2;
    if (value.is_condition()) return true;
    // A named variable keeps its place in guards, so that the dependencies are those that the user wrote.
    if (draft_.roles[target] == Role::named) return false;
    if (draft_.roles[target] == Role::memory)
      return value.op() == Op::constant && draft_.program.variables[target].name.empty();
    return value.operands().empty() || uses_[target] <= 2 ||
           (is_linear(value) && value.size() <= max_repeated_size);
  }

  Draft& draft_;
  const ProcedureId procedure_;
  ir::Graph<ir::Instruction>& graph_;
  const std::vector<VarSet> live_in_;
  const ir::Edges predecessors_;
  std::vector<VarSet> writes_;      ///< By block; `none` stands for a call.
  std::map<VarId, unsigned> uses_;  ///< Twice the number of reads.
  std::vector<bool> is_done_;
  std::vector<BlockId> seen_by_;
  std::vector<Facts> facts_out_;
  Facts facts_;
};

}  // namespace

void propagate(Draft& draft, ProcedureId procedure) { Propagator(draft, procedure).run(); }

}  // namespace stratify::memory
