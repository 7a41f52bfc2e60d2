#include "analysis/strategy/jobs.h"

namespace stratify::analysis {
namespace {

using fixpoint::Order;

constexpr std::uint32_t most_nest_blocks = 120;
constexpr std::uint32_t straight_run = 64;
constexpr std::size_t most_goal_variables = 6;

/// Names the largest loop around a block that is not too large, or else a run of blocks, by a position.
std::pair<bool, std::uint32_t> region_of(const Order& order, ir::BlockId block) {
  const auto is_small = [&](ir::BlockId head) {
    return head != Order::none && order.loop(head).size() <= most_nest_blocks;
  };
  ir::BlockId head = order.innermost_loop(block);
  if (!is_small(head)) return {false, order.position(block) / straight_run};
  while (is_small(order.parent(head))) head = order.parent(head);
  return {true, order.position(head)};
}

VarSet integer_observables(const Subject& subject, const ir::LoopInstance& loop) {
  VarSet result;
  for (const ir::Observable& observable : loop.observables) {
    const ir::Variable& variable = subject.program.variables[observable.variable];
    if (variable.type.is_integer() && !variable.is_table) result.push_back(observable.variable);
  }
  normalize(result);
  return result;
}

}  // namespace

std::vector<Job> jobs_for_checks(const Subject& subject, const std::vector<ScalarCode>& code,
                                 const std::vector<SiteId>& open) {
  struct Group {
    std::size_t job;
    VarSet variables;
  };
  std::vector<Job> jobs;
  std::map<std::pair<ir::ProcedureId, std::pair<bool, std::uint32_t>>, std::vector<Group>> regions;
  for (const SiteId site : open) {
    const ir::ProcedureId procedure = subject.sites[site].procedure;
    const auto [block, index] = code[procedure].places.at(site);
    const ir::Expr& condition =
        std::get<ir::Check>(code[procedure].code.blocks[block].statements[index]).condition;
    const VarSet variables = ir::variables_of(condition);
    // Relations cannot tell more about a value from memory, and only an assertion is often out of reach.
    if (variables.empty() && !condition.is_deterministic() && subject.kind(site) != CheckKind::assertion)
      continue;
    std::vector<Group>& groups = regions[{procedure, region_of(subject.orders[procedure], block)}];
    auto group = std::ranges::find_if(groups, [&](const Group& other) {
      return other.variables == variables ||
             (overlap(other.variables, variables) &&
              set_union(other.variables, variables).size() <= most_goal_variables);
    });
    if (group == groups.end()) {
      group = groups.insert(group, {jobs.size(), {}});
      jobs.push_back({procedure});
    }
    group->variables = set_union(group->variables, variables);
    jobs[group->job].goals.push_back(site);
  }
  return jobs;
}

std::vector<Job> jobs_for_loops(const Subject& subject, const std::vector<ScalarCode>& code) {
  constexpr std::size_t few_variables = 12;
  std::vector<Job> jobs;
  for (ir::ProcedureId procedure = 0; procedure < code.size(); ++procedure) {
    const Order& order = subject.orders[procedure];
    std::map<std::pair<bool, std::uint32_t>, std::size_t> job_of;
    for (const ir::LoopInstance& loop : subject.program.procedures[procedure].loops) {
      if (!order.is_reached(loop.head)) continue;
      const auto region = region_of(order, loop.head);
      VarSet variables = integer_observables(subject, loop);
      if (variables.size() > few_variables) {
        VarSet used;
        for (const ir::BlockId block : order.loop(region.first ? order.nodes()[region.second] : loop.head)) {
          for (const ir::Instruction& instruction : code[procedure].code.blocks[block].statements) {
            ir::collect_reads(instruction, used);
            ir::collect_writes(instruction, used);
          }
        }
        normalize(used);
        variables = set_intersection(variables, used);
      }
      const auto [place, is_new] = job_of.try_emplace(region, jobs.size());
      if (is_new) jobs.push_back({procedure});
      VarSet& observed = jobs[place->second].observed[loop.head];
      observed = set_union(observed, variables);
    }
  }
  return jobs;
}

std::vector<Job> jobs_for_procedures(const Subject& subject, const std::vector<SiteId>& open,
                                     bool observes_loops) {
  std::vector<Job> jobs;
  for (ir::ProcedureId procedure = 0; procedure < subject.orders.size(); ++procedure) {
    Job& job = jobs.emplace_back(Job{procedure});
    for (const ir::LoopInstance& loop : subject.program.procedures[procedure].loops) {
      if (!observes_loops || !subject.orders[procedure].is_reached(loop.head)) continue;
      VarSet& observed = job.observed[loop.head];
      observed = set_union(observed, integer_observables(subject, loop));
    }
  }
  for (const SiteId site : open) jobs[subject.sites[site].procedure].goals.push_back(site);
  std::erase_if(jobs, [](const Job& job) { return job.goals.empty() && job.observed.empty(); });
  return jobs;
}

}  // namespace stratify::analysis
