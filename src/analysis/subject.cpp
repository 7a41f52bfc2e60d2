#include "analysis/subject.h"

namespace stratify::analysis {

Subject::Subject(const ir::SourceProgram& source_program, const ir::NumericProgram& numeric_program)
    : source(source_program), program(numeric_program), footprints(ir::footprints(numeric_program)) {
  for (ir::ProcedureId procedure = 0; procedure < program.procedures.size(); ++procedure) {
    shared_variables.push_back(set_union(footprints[procedure].reads, footprints[procedure].writes));
    const fixpoint::Order& order = orders.emplace_back(ir::successors(code(procedure)));
    std::vector<SiteId>& first = first_site.emplace_back(order.size());
    std::vector<bool>& cuts = is_cut_point.emplace_back(order.size());
    for (const ir::LoopInstance& loop : program.procedures[procedure].loops) cuts[loop.head] = true;
    for (const ir::BlockId block : order.nodes()) {
      if (order.is_head(block)) cuts[block] = true;
      first[block] = sites.size();
      const std::vector<ir::Instruction>& statements = code(procedure).blocks[block].statements;
      for (std::uint32_t index = 0; index < statements.size(); ++index) {
        if (const auto* check = std::get_if<ir::Check>(&statements[index]))
          sites.push_back({procedure, {block, index}, check});
      }
    }
  }
}

std::vector<ir::Expr> Subject::conditions(SiteId site) const {
  constexpr std::size_t most_blocks = 6;
  const auto& [procedure, place, check] = sites[site];
  if (!check->condition.is_integer_constant()) return {check->condition};
  std::vector<ir::Expr> result;
  std::vector<ir::BlockId> blocks{place.block};
  for (std::size_t at = 0; at < blocks.size() && at < most_blocks; ++at) {
    for (const ir::Instruction& instruction : code(procedure).blocks[blocks[at]].statements) {
      if (const auto* assume = std::get_if<ir::Assume>(&instruction)) result.push_back(assume->condition);
    }
    if (!is_cut_point[procedure][blocks[at]])
      std::ranges::copy(orders[procedure].predecessors()[blocks[at]], std::back_inserter(blocks));
  }
  return result;
}

}  // namespace stratify::analysis
