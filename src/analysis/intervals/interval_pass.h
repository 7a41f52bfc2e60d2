#pragma once

#include <functional>
#include <map>

#include "analysis/budget.h"
#include "analysis/intervals/contract.h"
#include "analysis/intervals/thresholds.h"
#include "analysis/settings.h"

namespace stratify::analysis {

/// An invariant of boxes for one procedure.
struct ProcedureBoxes {
  Contract contract;
  std::vector<Box> at_start;  ///< Of each block.
};

using ProgramBoxes = std::vector<ProcedureBoxes>;
/// By procedure and loop head.
using HeadBoxes = std::vector<std::map<ir::BlockId, Box>>;

/// Knows only which blocks no path and no call leads to.
ProgramBoxes trivial_boxes(const Subject& subject);

/// Analyses the whole program on boxes, within what is `known` to hold. May throw `Abandoned`.
ProgramBoxes infer_boxes(const Subject& subject, const Settings& settings, ProgramThresholds& thresholds,
                         const HeadBoxes& known, Budget& budget);

/// Shows each instruction of a block that is reached, with its index and the box before it. Returns the box
/// at the end.
Box replay(const Subject& subject, const ProgramBoxes& boxes, ir::ProcedureId procedure, ir::BlockId block,
           const std::function<void(std::uint32_t, const ir::Instruction&, const Box&)>& visit);

}  // namespace stratify::analysis
