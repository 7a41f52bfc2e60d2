#pragma once

#include <utility>
#include <vector>

#include "ir/edges.h"
#include "ir/numeric_program.h"

/// How control and data flow through a graph.
namespace stratify::ir {

/// Makes one visitor of several lambdas.
template <typename... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <typename... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

/// Appends the variables and tables in the instruction's expressions, with repeats. The values that a check
/// only shows are left out, and so is what a callee reads.
void collect_reads(const Instruction& instruction, std::vector<VarId>& found);

/// Appends the variables and tables that the instruction itself may change.
void collect_writes(const Instruction& instruction, std::vector<VarId>& found);

/// Whether what the instruction writes keeps nothing of its earlier value.
bool overwrites(const Instruction& instruction);

/// The unowned variables that a procedure, with all that it calls, may read and write.
struct Footprint {
  VarSet reads;
  VarSet writes;
};

std::vector<Footprint> footprints(const NumericProgram& program);

/// For each block, the variables whose value at its start may be read later. A call reads the footprint of
/// its callee, and `read_at` lists further reads at the start of blocks.
std::vector<VarSet> live_variables(const Graph<Instruction>& graph, const std::vector<Footprint>& callees,
                                   const std::vector<std::pair<BlockId, VarSet>>& read_at);

}  // namespace stratify::ir
