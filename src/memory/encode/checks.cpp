#include "memory/encode/checks.h"

#include "memory/arithmetic.h"
#include "memory/encode/places.h"

namespace stratify::memory {
namespace {

Expr is_not_null(const Value& pointer) {
  return pointer.targets.may_be_null() ? ir::not_equal(pointer.main, number(null_label)) : number(1);
}

/// A condition that is `usual` except for some labels.
class Cases {
 public:
  explicit Cases(const Value& pointer) : pointer_(pointer) {}

  void add(Label label, const Expr& condition) { exceptions_.emplace_back(label, condition); }

  /// Without a usual case, the last exception is the default.
  Expr finish(std::optional<Expr> usual) const {
    if (exceptions_.size() > max_exceptions) return any_truth();
    for (const auto& [label, condition] : exceptions_)
      usual = usual ? ir::select(has_label(pointer_, label), condition, *usual) : condition;
    return usual.value_or(number(1));
  }

 private:
  static constexpr std::size_t max_exceptions = 16;
  const Value& pointer_;
  std::vector<std::pair<Label, Expr>> exceptions_;
};

Expr is_in_bounds(const Encoding& in, const Value& pointer, const ir::CheckAccess& access) {
  const Expr bytes = in.values.number_of(access.bytes);
  const std::int64_t most = in.points_to.numbers(access.bytes).high();
  Cases cases(pointer);
  bool has_object = false;
  bool may_be_before = false;
  bool may_be_past = false;
  for (const Target& target : pointer.targets) {
    const Region& region = in.program.regions[target.label];
    if (target.label <= invalid_label) continue;
    if (target.label == unknown_label) {
      cases.add(target.label, any_truth());
    } else if (target.label == device_label) {
      // The highest 64-bit addresses count as negative.
      const ir::SourceProgram& source = *in.program.source;
      Expr is_valid =
          source.guard_bytes == 0 ? number(1) : at_most(number(source.guard_bytes), pointer.offset);
      if (source.guard_bytes != 0 && source.pointer_bytes < 8)
        is_valid = ir::logical_and(
            is_valid, at_most(pointer.offset, number((std::int64_t{1} << (8 * source.pointer_bytes)) - 1 -
                                                     source.guard_bytes)));
      cases.add(target.label, is_valid);
    } else if (region.object == nullptr) {
      cases.add(target.label, access.is_write ? number(0) : any_truth());
    } else if (access.is_write && region.object->is_constant) {
      cases.add(target.label, at_most(bytes, number(0)));
    } else {
      has_object = true;
      // A certificate for the whole program rechecks the offsets that vary.
      const bool is_rechecked =
          in.program.open == nullptr && (!target.offsets.is_point() || !bytes.is_integer_constant());
      may_be_before = may_be_before || is_rechecked || target.offsets.low() < 0;
      may_be_past = may_be_past || is_rechecked || !target.offsets.is_finite() || most >= Strided::infinity ||
                    target.offsets.high() + most > in.points_to.object(target.label).sizes.low();
    }
  }
  if (!has_object) return cases.finish(std::nullopt);
  const std::vector<Place> places = places_of(in.program, pointer);
  const Expr& offset = places.size() == 1 ? places[0].offset : pointer.offset;
  return cases.finish(
      ir::logical_and(may_be_before ? at_most(number(0), offset) : number(1),
                      may_be_past ? at_most(offset + bytes, pointer.size.value_or(number(0))) : number(1)));
}

}  // namespace

void check_access(const Encoding& in, const ir::CheckAccess& access) {
  const Value pointer = in.values.evaluate(access.pointer);
  if (access.null != none) in.out.check(access.null, is_not_null(pointer));
  const Expr is_unknown = pointer.targets.has(unknown_label) ? has_label(pointer, unknown_label) : number(0);
  if (access.lifetime != none)
    in.out.check(access.lifetime, ir::select(is_unknown, any_truth(), ir::logical_not(pointer.is_dead)));
  if (access.bounds == none) return;
  std::vector<ir::Shown> shown;
  if (pointer.size && !access.text.empty() && !may_go_elsewhere(pointer)) {
    shown = {{"byte offset of " + access.text, gathered(pointer.offset)},
             {"size of its object", *pointer.size}};
    if (!access.bytes.is_integer_constant())
      shown.push_back({"bytes accessed", in.values.number_of(access.bytes)});
  }
  in.out.check(access.bounds, is_in_bounds(in, pointer, access), true, std::move(shown));
}

void check_callable(const Encoding& in, const CheckCallable& call) {
  const Value pointer = in.values.evaluate(call.pointer);
  Cases cases(pointer);
  for (const Target& target : pointer.targets) {
    if (target.label == unknown_label || target.label == device_label) {
      cases.add(target.label, any_truth());
    } else if (target.label != null_label && in.program.regions[target.label].code == none) {
      cases.add(target.label, number(0));
    }
  }
  in.out.check(call.id, ir::logical_and(is_not_null(pointer), cases.finish(number(1))));
  Cases types(pointer);
  for (const Target& target : pointer.targets) {
    const FunctionId callee = in.program.regions[target.label].code;
    if (target.label == unknown_label) {
      types.add(target.label, any_truth());
    } else if (callee != none && !in.program.source->functions[callee].suits(call.signatures)) {
      types.add(target.label, number(0));
    }
  }
  in.out.check(call.type, types.finish(number(1)), false);
}

void check_release(const Encoding& in, const Value& pointer, ir::CheckId id) {
  Cases cases(pointer);
  bool may_be_inside = false;
  for (const Target& target : pointer.targets) {
    if (in.program.regions[target.label].is_heap()) {
      may_be_inside = may_be_inside || target.offsets != Strided::point(0);
    } else if (target.label > invalid_label) {
      cases.add(target.label, target.label == unknown_label ? any_truth() : number(0));
    }
  }
  const Expr is_start = cases.finish(may_be_inside ? same(pointer.offset, number(0)) : number(1));
  const Expr is_live_start = ir::logical_and(ir::logical_not(pointer.is_dead), is_start);
  in.out.check(id, ir::logical_or(ir::logical_not(is_not_null(pointer)), is_live_start));
}

}  // namespace stratify::memory
