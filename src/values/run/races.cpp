#include "values/run/races.h"

#include "values/domain/arithmetic.h"

namespace stratify::values {
namespace {

using Threads = std::vector<Races::Thread>;

/// Whether the access is over before the thread starts.
bool precedes(const Races::Access& access, ThreadId thread, const Threads& threads) {
  if (threads[access.thread].is_multiple || threads[access.thread].is_interrupt) return false;
  for (; threads[thread].parent < thread; thread = threads[thread].parent) {
    if (threads[thread].parent == access.thread) return !contains(access.started, thread);
  }
  return false;
}

/// Whether the thread of `other` may run in the middle of the access.
bool may_interrupt(const Races::Access& other, const Races::Access& access, const Threads& threads) {
  return !access.is_masked && (threads[other.thread].is_interrupt || !threads[access.thread].is_interrupt);
}

bool may_race(const Races::Access& a, const Races::Access& b, const Threads& threads) {
  return (a.is_write || b.is_write) && (!a.is_atomic || !b.is_atomic) &&
         (a.thread != b.thread || threads[a.thread].is_multiple) && !overlap(a.held, b.held) &&
         (may_interrupt(a, b, threads) || may_interrupt(b, a, threads)) && !precedes(a, b.thread, threads) &&
         !precedes(b, a.thread, threads);
}

Race::Side side_of(const Races::Access& access, const Threads& threads, const Round& round) {
  return {threads[access.thread].name,
          access.check != ir::none ? round.source.checks[access.check].position
                                   : round.subject.origins[access.origin].position,
          access.is_write};
}

}  // namespace

void Races::note(const Access& access, ObjectId family, const Ints& offsets, Wide bytes) {
  Span& span = spans_[family][access];
  span = {join(span.offsets, offsets), std::max(span.bytes, bytes)};
}

void Races::judge(const Threads& threads, const Spans& own, const Spans& others, Round& round) {
  for (const auto& [access, span] : own) {
    if (access.check == ir::none || round.findings.races.contains(access.check)) continue;
    for (const auto& [other, other_span] : others) {
      if (!may_race(access, other, threads) ||
          (span.offsets - other_span.offsets).clipped(1 - span.bytes, other_span.bytes - 1).is_empty())
        continue;
      Race race{side_of(access, threads, round), side_of(other, threads, round)};
      if (access.thread == other.thread) race.other.context = "another run of it";
      round.findings.races.emplace(access.check, std::move(race));
      round.findings.checks[access.check].may_fail = true;
      break;
    }
  }
}

void Races::judge(const Threads& threads, const std::function<bool(ObjectId)>& is_shared,
                  Round& round) const {
  const auto unknown = spans_.find(Names::everything);
  for (const auto& [family, spans] : spans_) {
    if (family == Names::everything || is_shared(family)) judge(threads, spans, spans, round);
    if (unknown == spans_.end() || family == Names::everything || !round.findings.object(family).is_exposed)
      continue;
    judge(threads, spans, unknown->second, round);
    judge(threads, unknown->second, spans, round);
  }
}

}  // namespace stratify::values
