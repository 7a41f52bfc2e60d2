#pragma once

#include <set>
#include <vector>

#include "memory/facts/labels.h"

namespace stratify::memory {

/// What some code may write.
struct Reach {
  std::set<Label> written;
  bool writes_exposed = false;
};

/// What `values` found, in terms of an expanded program and over all of its points: the targets of each
/// pointer with strided intervals for their offsets, and the ranges of the integers that offsets come from.
///
/// An object is *exposed* once its address may have left our sight: turned into an integer, or given to
/// outside code. An unknown pointer may point to any exposed object.
class PointsTo {
 public:
  /// The pointers that may be read from some bytes of an object.
  struct Content {
    Span span;
    Targets targets;
  };

  struct ObjectFacts {
    std::vector<Content> contents;
    Strided sizes;
    bool is_exposed = false;
    bool is_stored = false;   ///< A pointer to it is, somewhere in memory.
    bool is_written = false;  ///< After its static initialiser, other than through an unknown pointer.
    bool may_be_uninitialized = false;
    bool is_device_buffer = false;
  };

  explicit PointsTo(const Program& program);

  bool is_reachable(ProcedureId procedure, BlockId block) const {
    return is_reachable_[first_node_[procedure] + block];
  }
  const Targets& of_variable(VarId variable) const { return variables_[variable].targets; }
  const ObjectFacts& object(Label label) const { return objects_[label]; }
  /// Whether the object may change with no step of the program.
  bool is_volatile(Label label) const {
    return program_.regions[label].object->is_volatile || objects_[label].is_device_buffer;
  }
  /// Whether anything but its static initialiser may write the object.
  bool may_change(Label label) const;
  /// Whether the object always holds what its static initialiser says.
  bool is_frozen(Label label) const {
    return program_.regions[label].procedure == none && !may_change(label);
  }

  Targets targets(const Expr& pointer) const;
  /// The targets of a pointer that is kept or compared rather than accessed. The address of a member of a
  /// null pointer need not be null, so it counts as invalid.
  Targets kept_targets(const Expr& pointer) const;
  Strided numbers(const Expr& integer) const;
  /// The pointers that a load from `span` may give.
  Targets pointers_at(Label label, const Span& span) const;
  /// The offsets of `target` at which an access of `bytes` bytes stays within its object.
  Span span_of(const Target& target, std::int64_t bytes) const;
  /// The same for a range whose length is one of `bytes`.
  Span span_of(const Target& target, const Strided& bytes) const;
  /// The numbers of bytes that a copy may move.
  Strided lengths(const ir::Copy& copy) const;
  Reach reach(const Escape& escape) const;

  /// Calls `visit(procedure, block, step)` on each step that may run.
  template <typename Visit>
  void for_each_step(const Visit& visit) const {
    for (ProcedureId procedure = 0; procedure < program_.routines.size(); ++procedure) {
      const auto& blocks = program_.routines[procedure].graph.blocks;
      for (BlockId block = 0; block < blocks.size(); ++block) {
        if (!is_reachable(procedure, block)) continue;
        for (const Step& step : blocks[block].statements) {
          if (stops(step)) break;
          visit(procedure, block, step);
        }
      }
    }
  }
  /// Whether no execution gets past the step.
  bool stops(const Step& step) const;
  /// Whether the pointer is to a member, or into an array member, of one that may be null.
  bool may_be_member_of_null(const Expr& pointer) const;
  /// Whether the pointer may be a fixed address that was stepped down to zero, or up past the highest one.
  bool may_step_to_null(const Targets& pointer) const;

 private:
  struct VariableFacts {
    Targets targets;
    Strided numbers;
  };

  void import_variables();
  void import_objects();
  void find_reachable();
  void find_contents();
  /// Whether the value of an expression follows from constants and from variables that have just one.
  bool rests_on_constants(const Expr& expr) const;
  Strided comparison(const Expr& condition) const;

  const Program& program_;
  const Labels labels_;
  std::vector<VariableFacts> variables_;
  std::vector<ObjectFacts> objects_;
  std::vector<std::size_t> first_node_;  ///< Numbers the blocks of all procedures in one sequence.
  std::vector<bool> is_reachable_;
  bool has_wild_write_ = false;  ///< Some write may go through an unknown pointer.
};

}  // namespace stratify::memory
