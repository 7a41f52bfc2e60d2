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

}  // namespace stratify::analysis
