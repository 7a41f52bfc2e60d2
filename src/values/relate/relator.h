#pragma once

#include "values/relate/frontiers.h"

namespace stratify::values {

/// Carries the linear facts of a state through one statement other than a call, around what the values do.
class Relator {
 public:
  Relator(const Evaluator& evaluator, const Instruction& instruction)
      : evaluator_(evaluator),
        round_(evaluator.round()),
        state_(evaluator.state()),
        instruction_(instruction),
        linearizer_(evaluator),
        frontiers_(evaluator, linearizer_) {}

  /// Runs the statement by `execute`, with hints. Both give false if no execution gets past it.
  bool run(const std::function<bool()>& execute);
  /// For a guard: leaves the hints, which the caller clears. False if the state is impossible.
  bool survey();

 private:
  const Node& operand(std::size_t index) const { return *instruction_.operands[index]; }
  bool is_concrete() const;
  Stretch stretch(std::size_t pointer, const Ints& lengths, std::optional<Form> length);
  Stretch stretch(std::size_t pointer, std::size_t length);
  Wide end_of(const Stretch& stretch) const;
  std::optional<Term> cell_at(const Value& pointer, ir::Type type, unsigned bytes, Term::Part part) const;
  void forget_cells(const Stretch& written, Wide end, bool may_unset);
  /// Once the statement has run, the terms have these forms.
  bool define(const Linearizer::Parts& parts, const std::function<Term(Term::Part)>& name,
              const std::function<bool()>& execute);
  bool assign(Linearizer::Parts parts, const std::function<bool()>& execute);
  void assume();
  void assume_more_text();
  bool has_steady_pointee(const Stretch& read, ir::Type type);
  void keep_assumed();

  bool check(const ir::Check& check, const std::function<bool()>& execute);
  bool check(const ir::CheckAccess& access, const std::function<bool()>& execute);
  bool load(const ir::Load& load, const std::function<bool()>& execute);
  bool measure(const std::function<bool()>& execute);
  bool write(Stretch written, const ir::Store* store, bool may_unset, const std::function<bool()>& execute);
  bool copy(const ir::Copy& copy, const std::function<bool()>& execute);
  bool change_objects(const std::function<bool()>& execute);

  Evaluator evaluator_;
  Round& round_;
  State& state_;
  const Instruction& instruction_;
  Linearizer linearizer_;
  Frontiers frontiers_;
};

/// Forgets a variable that is about to get a new value.
void forget_slot(Facts& facts, Slot slot, const Spans& spans, Machine& machine);
/// Forgets the cells of objects that may have changed in any way. The state has the pointers from before.
void forget_objects(Facts& facts, const State& state, const std::function<bool(Term)>& is_exempt,
                    std::span<const WriteLog::Bytes> written, const Spans& spans, Machine& machine);

}  // namespace stratify::values
