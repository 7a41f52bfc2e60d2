#include "analysis/strategy/contracts.h"

#include <ranges>

namespace stratify::analysis {
namespace {

using domains::Relations;
using Group = std::vector<ir::ProcedureId>;

constexpr unsigned most_rounds = 30;

class ContractInference {
 public:
  ContractInference(const Subject& subject, const Settings& settings, Limits& limits, effort::Ledger& ledger,
                    std::vector<ScalarCode>& code, Knowledge& knowledge)
      : subject_(subject),
        settings_(settings),
        ledger_(ledger),
        code_(code),
        knowledge_(knowledge),
        stage_(contract_stage(settings)),
        run_({subject, settings, limits, code, knowledge}, stage_),
        callees_(code.size()),
        call_counts_(code.size()) {
    for (ir::ProcedureId id = 0; id < code.size(); ++id) {
      for (const Probe& call : code[id].calls) {
        insert(callees_[id], call.procedure);
        ++call_counts_[call.procedure];
      }
    }
    callers_ = ir::reversed(callees_);
  }

  void run() {
    std::vector<Group> groups = ir::components(callees_);
    std::erase_if(groups, [&](const Group& group) {
      return exceeds(effort::contract_cycle, group.size(), group) ||
             std::ranges::any_of(group, [&](ir::ProcedureId id) {
               return call_counts_[id] == 0 ||
                      exceeds(effort::contract_blocks, subject_.orders[id].nodes().size(), group);
             });
    });
    for (const Group& group : std::views::reverse(groups)) infer(group, &Interface::after);
    for (const Group& group : groups) infer(group, &Interface::before);
    for (ir::ProcedureId id = 0; id < code_.size(); ++id) {
      refresh(id);
      if (knowledge_.interfaces[id].lacks_globals) starve(effort::contract_globals, {id});
    }
    for (SiteId site = 0; site < subject_.sites.size(); ++site) {
      if (!knowledge_.outcome(site).may_fail) continue;
      for (const effort::Budget* budget : starved_[subject_.sites[site].procedure])
        ledger_.run_out(*budget, subject_.source.checks[subject_.sites[site].check->id].function);
    }
  }

 private:
  using Side = Relations Interface::*;

  /// The checks of the procedures may suffer, and those of their callers.
  void starve(const effort::Budget& budget, const Group& group) {
    for (const ir::ProcedureId id : group) {
      starved_[id].insert(&budget);
      for (const ir::ProcedureId caller : callers_[id]) starved_[caller].insert(&budget);
    }
  }

  bool exceeds(const effort::Budget& budget, std::uint64_t amount, const Group& group) {
    if (amount > ledger_[budget]) starve(budget, group);
    return amount > ledger_[budget];
  }

  void refresh(ir::ProcedureId id) {
    if (stale_.erase(id) > 0)
      code_[id] = scalar_code(subject_, knowledge_.boxes, knowledge_.interfaces, knowledge_.sites, id);
  }

  void set(ir::ProcedureId id, Side side, Relations value) {
    knowledge_.interfaces[id].*side = std::move(value);
    if (side == &Interface::before) stale_.insert(id);
    if (side == &Interface::after) stale_.insert(callers_[id].begin(), callers_[id].end());
  }

  bool is_worth(ir::ProcedureId id, Side side) {
    const Interface& interface = knowledge_.interfaces[id];
    if (side == &Interface::before)
      return interface.inputs.size() > 1 && !exceeds(effort::contract_calls, call_counts_[id], {id});
    return interface.outputs.size() > 1 &&
           !includes(set_difference(interface.inputs, subject_.footprints[id].writes), interface.outputs);
  }

  /// One side of a contract, if the others are as they stand.
  Relations image(ir::ProcedureId id, Side side) {
    Relations result = settings_.top.bottom();
    const auto ask = [&](ir::ProcedureId where, const Probe& probe) {
      Solution& solution = support_.emplace_back(where, run_.solve({where, {}, {}, &probe})).second;
      result = join(result, solution.probed);
    };
    for (const ir::ProcedureId where : side == &Interface::after ? Group{id} : callers_[id]) {
      refresh(where);
      if (side == &Interface::after && code_[where].exit) ask(where, *code_[where].exit);
      for (const Probe& call : code_[where].calls) {
        if (side == &Interface::before && call.procedure == id &&
            !knowledge_.interfaces[where].before.is_bottom())
          ask(where, call);
      }
    }
    return keep_plain(result);
  }

  /// Starts from the guess that the procedures never return, or are never called, and widens it until it
  /// holds.
  void infer(Group group, Side side) {
    const bool is_recursive = group.size() > 1 || contains(callees_[group.front()], group.front());
    std::erase_if(group, [&](ir::ProcedureId id) { return !is_worth(id, side); });
    try {
      for (const ir::ProcedureId id : group) set(id, side, settings_.top.bottom());
      for (unsigned round = 0; grow(group, side, round) && is_recursive; ++round) {
        if (round == most_rounds) throw Abandoned{};
      }
      for (auto& [where, solution] : support_) knowledge_.adopt(where, {}, std::move(solution));
    } catch (const Abandoned&) {
      for (const ir::ProcedureId id : group) set(id, side, Relations());
    }
  }

  bool grow(const Group& group, Side side, unsigned round) {
    support_.clear();
    bool has_grown = false;
    for (const ir::ProcedureId id : group) {
      const Relations next = image(id, side);
      const Relations& current = knowledge_.interfaces[id].*side;
      if (leq(next, current)) continue;
      const Relations both = join(current, next);
      set(id, side, round <= settings_.delay + group.size() ? both : widen(current, both));
      has_grown = true;
    }
    return has_grown;
  }

  const Subject& subject_;
  const Settings& settings_;
  effort::Ledger& ledger_;
  std::vector<ScalarCode>& code_;
  Knowledge& knowledge_;
  Stage stage_;
  StageRun run_;
  ir::Edges callees_;
  ir::Edges callers_;
  std::vector<std::size_t> call_counts_;
  std::set<ir::ProcedureId> stale_;
  std::map<ir::ProcedureId, std::set<const effort::Budget*>> starved_;
  /// The loop invariants on which the last round's images rest.
  std::vector<std::pair<ir::ProcedureId, Solution>> support_;
};

}  // namespace

void infer_contracts(const Subject& subject, const Settings& settings, Limits& limits, effort::Ledger& ledger,
                     std::vector<ScalarCode>& code, Knowledge& knowledge) {
  ContractInference(subject, settings, limits, ledger, code, knowledge).run();
}

}  // namespace stratify::analysis
