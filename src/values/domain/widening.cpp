#include "values/domain/widening.h"

#include <algorithm>
#include <array>
#include <cfloat>

namespace stratify::values {

void Landmarks::note(const Ints& seen, Wide limit) {
  if (bit_width(limit) > 125) return;
  if (limit + 1 >= seen.high()) upper_.emplace(seen.high(), limit);
  if (limit - 1 <= seen.low()) lower_.emplace(-seen.low(), -limit);
}

// A mark belongs to a value if it was made at about that value's bound, which needs no names.
std::optional<Wide> Landmarks::after(Wide before, Wide now) const {
  const Wide sign = now > before ? 1 : -1;
  const auto& marks = sign > 0 ? upper_ : lower_;
  before *= sign;
  now *= sign;
  const Wide step = std::min(now - before, Ints::infinity / 2);
  std::optional<Wide> best;
  for (auto mark = marks.lower_bound({before - step, now - 1});
       mark != marks.end() && mark->first <= now + step;) {
    if (mark->second < now - 1) {
      mark = marks.lower_bound({mark->first, now - 1});
      continue;
    }
    best = std::min(best.value_or(Ints::infinity), std::max(mark->second - 1, now));
    mark = marks.lower_bound({mark->first + 1, now - 1});
  }
  return best ? std::optional(sign * *best) : std::nullopt;
}

void Widening::turn_to(ObjectId id) const {
  if (by_object == nullptr) return;
  const auto found = by_object->find(id);
  own_landmarks = found != by_object->end() ? &found->second : nullptr;
}

Ints Widening::operator()(const Ints& before, const Ints& now, std::int64_t bytes) const {
  if (before.is_empty()) return now;
  const Wide half = bytes > 8 ? Ints::infinity : Wide{1} << (8 * bytes - 1);
  const auto moved = [&](Wide from, Wide to, const std::array<Wide, 4>& stops) {
    const Wide sign = to > from ? 1 : -1;
    const Wide stop =
        *std::find_if(stops.begin(), stops.end() - 1, [&](Wide at) { return sign * at >= sign * to; });
    std::optional<Wide> mark = own_landmarks != nullptr ? own_landmarks->after(from, to) : std::nullopt;
    if (!mark && landmarks != nullptr) mark = landmarks->after(from, to);
    return mark && sign * *mark < sign * stop ? *mark : stop;
  };
  Wide low = now.low();
  Wide high = now.high();
  if (low < before.low()) low = moved(before.low(), low, {0, -1, -half, -Ints::infinity});
  if (high > before.high()) high = moved(before.high(), high, {0, half - 1, 2 * half - 1, Ints::infinity});
  if (low > -Ints::infinity && now.stride() > 1) low += modulo(now.low() - low, now.stride());
  const Ints result = Ints::range(low, high, now.stride());
  return now.contains(0) ? result : result.without(0);
}

Value Widening::operator()(const Value& before, const Value& now, std::int64_t bytes) const {
  if (before.kind() != now.kind()) return now;
  Value result;
  if (now.is_address()) {
    result = now.with_offsets([&](ObjectId object, const Ints& offsets) {
      const Ints* old = before.offsets_in(object);
      return old != nullptr && *old != offsets ? (*this)(*old, offsets, 8) : offsets;
    });
  } else if (before.ints() == now.ints() || before.ints().is_empty()) {
    return now;
  } else if (now.is_integer()) {
    result = Value::of((*this)(before.ints(), now.ints(), bytes)).with(now.flags() & Value::unset);
  } else {
    const double largest = bytes == 4 ? FLT_MAX : DBL_MAX;
    const auto raised = [&](double bound) {
      for (const double stop : {0.0, 1.0, largest}) {
        if (bound <= stop) return stop;
      }
      return Reals::infinity;
    };
    Reals reals = now.reals();
    if (reals.high > before.reals().high) reals.high = raised(reals.high);
    if (reals.low < before.reals().low) reals.low = -raised(-reals.low);
    result = Value::of(reals).with(now.flags() & Value::unset);
  }
  result.blame(now.origin());
  if (result == now) return result;
  has_extrapolated = true;
  result.blame(origin);
  return result;
}

}  // namespace stratify::values
