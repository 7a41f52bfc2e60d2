#include "values/store/merge.h"

#include <algorithm>

#include "values/domain/arithmetic.h"
#include "values/store/contents.h"

namespace stratify::values {
namespace {

/// Runs that are still to be merged, the next one last.
class Queue {
 public:
  explicit Queue(Runs runs) : runs_(std::move(runs)) { std::ranges::reverse(runs_); }

  bool empty() const { return runs_.empty(); }
  std::size_t size() const { return runs_.size(); }
  Run& next() { return runs_.back(); }

  Runs peek(Offset to, Offset shift, Machine& machine) const {
    Runs pieces;
    for (auto run = runs_.rbegin(); run != runs_.rend() && run->start < to; ++run)
      append_slice(pieces, *run, run->start, to, shift, machine);
    return pieces;
  }

  /// For an offset between two cells of the next run.
  void skip_to(Offset offset) {
    next().start = offset;
    if (offset == next().end) runs_.pop_back();
  }

  /// The pieces take the place of the first bytes.
  void recut(Runs pieces, Machine& machine) {
    const Offset to = pieces.back().end;
    while (!empty() && next().end <= to) runs_.pop_back();
    if (!empty() && next().start < to) {
      Runs rest;
      append_slice(rest, next(), to, far, 0, machine);
      runs_.pop_back();
      push(rest);
    }
    push(pieces);
  }

 private:
  void push(Runs& pieces) {
    runs_.insert(runs_.end(), std::make_move_iterator(pieces.rbegin()),
                 std::make_move_iterator(pieces.rend()));
  }

  Runs runs_;
};

bool is_arbitrary(const Run& run) {
  const Ints& ints = run.value.ints();
  return run.value.is_integer() && run.width <= 8 && ints.stride() == 1 && !ints.has_gaps() &&
         ints.high() - ints.low() >= (Wide{1} << (8 * run.width)) - 1;
}

bool has_gap(const Run& run) { return run.value.is_empty(); }

/// Whether one wide cell can say all that the pieces do.
bool compose_well(const Runs& pieces) {
  const auto all = [&](const auto& holds) {
    return std::ranges::all_of(pieces, [&](const Run& run) {
      return !run.pattern && run.value.has(Value::unset) == pieces[0].value.has(Value::unset) && holds(run);
    });
  };
  return all([](const Run& run) { return run.value.kind() == Value::Kind::nothing; }) ||
         all([](const Run& run) { return run.value.is_integer() && run.value.ints().is_point(); }) ||
         all(is_arbitrary) || all([](const Run& run) { return run.value.has(Value::torn); });
}

class Merger {
 public:
  Merger(Runs own, Runs more, Merging merging, Machine& machine)
      : own_(std::move(own)),
        more_(std::move(more)),
        merging_(merging),
        machine_(machine),
        patience_(1024 + 16 * (own_.size() + more_.size())) {}

  bool run(Runs& result) {
    while (!own_.empty()) {
      ++machine_.steps;
      if (merging_.widening != nullptr && merging_.widening->keeps_shape) {
        spread(result);
      } else if (own_.next().width == more_.next().width) {
        merge_alike(result);
      } else if (own_.next().width > more_.next().width) {
        machine_.steps += 3;
        reconcile(own_, more_);
      } else {
        machine_.steps += 3;
        reconcile(more_, own_);
      }
    }
    return has_grown_;
  }

 private:
  static Shared<const Pattern> pattern_of(const Run& run) {
    return run.pattern ? run.pattern : new Pattern{Contents({Run{run.value, 0, run.width, run.width}})};
  }

  void merge_alike(Runs& result) {
    const Run& more = more_.next();
    Run merged = own_.next();
    merged.end = std::min(merged.end, more.end);
    if (!merged.pattern && !more.pattern) {
      has_grown_ |= absorb(merged.value, more.value, merged.width, merging_.widening);
    } else if (merged.pattern != more.pattern) {
      Runs cell;
      Runs other;
      pattern_of(merged)->contents.slice(cell, 0, merged.width, 0, machine_);
      pattern_of(more)->contents.slice(other, 0, merged.width, 0, machine_);
      const Grain grain = merging_.grain.within(merged.start, merged.end, merged.width);
      if (merge_runs(cell, std::move(other), {merging_.widening, grain}, machine_)) {
        has_grown_ = true;
        // A pattern that has become uniform is plain cells again.
        Runs parts;
        for (Run& part : cell) append(parts, std::move(part));
        merged =
            parts.size() == 1
                ? Run{parts[0].value, merged.start, merged.end, parts[0].width, parts[0].pattern}
                : Run{{}, merged.start, merged.end, merged.width, new Pattern{Contents(std::move(parts))}};
      }
    }
    own_.skip_to(merged.end);
    more_.skip_to(merged.end);
    append(result, std::move(merged));
  }

  /// Merges one whole run, whose cells stay as they are and all get the same value.
  void spread(Runs& result) {
    Run merged = own_.next();
    Runs pieces = more_.peek(merged.end, -merged.start, machine_);
    more_.recut({Run{{}, merged.start, merged.end}}, machine_);
    more_.skip_to(merged.end);
    own_.skip_to(merged.end);
    if (pieces.size() > 1 || !pieces[0].resembles(merged)) {
      const bool may_tear = !merging_.grain.holds(merged.start, merged.end, merged.width) ||
                            std::ranges::any_of(pieces, has_gap);
      const Contents other(std::move(pieces));
      spread_into(merged, other, Ints::range(0, merged.length() - 1, merged.width), may_tear);
    }
    append(result, std::move(merged));
  }

  void spread_into(Run& run, const Contents& other, const Ints& starts, bool may_tear) {
    if (!run.pattern) {
      Value more = other.read(starts, run.width, machine_);
      const auto from = static_cast<Offset>(starts.low());
      if (may_tear && run.width > 1 &&
          is_finer(other, from, static_cast<Offset>(starts.high()) + run.width, run.width)) {
        Value byte = any_byte_of(run, machine_);
        other.for_each_run([&](const Run& piece) { byte = join(byte, any_byte_of(piece, machine_)); });
        more = composed({Run{byte, 0, run.width}}, machine_);
      }
      has_grown_ |= absorb(run.value, more, run.width, merging_.widening);
      return;
    }
    Runs cell;
    run.pattern->contents.slice(cell, 0, run.width, 0, machine_);
    for (Run& inner : cell)
      spread_into(inner, other, starts + Ints::range(inner.start, inner.end - 1, inner.width), may_tear);
    run.pattern = new Pattern{Contents(std::move(cell))};
  }

  /// Whether something in the range is written in cells that are narrower than `width`, or out of step.
  static bool is_finer(const Contents& contents, Offset from, Offset to, Offset width) {
    bool is_found = false;
    contents.for_each_run(
        [&](const Run& run) {
          const bool is_in_step = run.width % width == 0 && (run.start - from) % width == 0;
          if (run.pattern) is_found |= !is_in_step || is_finer(run.pattern->contents, 0, run.width, width);
          if (!run.pattern && !run.value.is_empty()) is_found |= !is_in_step;
        },
        from, to);
    return is_found;
  }

  /// Lets the cells of a pattern start so many bytes later, where the other side's next run does. False if
  /// that would cut a value in two, or gain nothing.
  bool rotate(Queue& queue, Offset bytes) {
    const Run cells = queue.next();
    const Contents& cell = cells.pattern->contents;
    if (bytes == 0 || cells.length() < 3 * cells.width) return false;
    const Run& cut = cell.run_at(bytes);
    if ((bytes - cut.start) % cut.width != 0) return false;
    Runs turned;
    cell.slice(turned, bytes, cells.width, -bytes, machine_);
    cell.slice(turned, 0, bytes, cells.width - bytes, machine_);
    const Offset last = cells.end - cells.width;
    Runs pieces;
    cell.slice(pieces, 0, bytes, cells.start, machine_);
    pieces.push_back(
        {{}, cells.start + bytes, last + bytes, cells.width, new Pattern{Contents(std::move(turned))}});
    cell.slice(pieces, bytes, cells.width, last, machine_);
    queue.recut(std::move(pieces), machine_);
    return true;
  }

  /// Cuts one side again, so that the next cells come nearer to having one width.
  void reconcile(Queue& wide, Queue& narrow) {
    const Run cells = wide.next();
    const Run& small = narrow.next();
    const Offset common = std::min(cells.length(), small.length());
    const bool repeats = common >= cells.width && cells.width % small.width == 0;
    const Offset end = cells.start + (repeats ? common - common % cells.width : cells.width);
    if (!repeats && patience_-- <= 0) {
      // Two long runs that never fall into step.
      has_grown_ |= &wide == &own_;
      return wide.recut({Run{any_byte_of(cells, machine_), cells.start, cells.end}}, machine_);
    }
    if (cells.pattern && !repeats) {
      if (rotate(wide, small.length() % cells.width)) return;
      Runs first;
      cells.pattern->contents.slice(first, 0, cells.width, cells.start, machine_);
      return wide.recut(std::move(first), machine_);
    }
    Runs pieces = narrow.peek(cells.start + cells.width, -cells.start, machine_);
    if (cells.pattern) {
      return narrow.recut({Run{{}, cells.start, end, cells.width, new Pattern{Contents(std::move(pieces))}}},
                          machine_);
    }
    const bool tears = &narrow == &more_ && !pieces[0].value.is_empty() &&
                       !merging_.grain.holds(cells.start, end, cells.width);
    // Loose bytes that became a pointer or a float would seem to grow, and again when they are next cut.
    const bool is_loose =
        pieces[0].value.has(Value::torn) || (is_arbitrary(pieces[0]) && !cells.value.is_integer());
    const bool stays_cut = &narrow == &own_ && is_loose && cells.value.kind() != Value::Kind::nothing;
    if (!tears && !stays_cut && compose_well(pieces))
      return narrow.recut({Run{composed(pieces, machine_), cells.start, end, cells.width}}, machine_);

    const Offset width = !small.pattern && cells.width % small.width == 0 ? small.width : 1;
    const Offset base = end - cells.start > cells.width ? 0 : cells.start;
    Runs parts;
    for (Offset at = 0; at < cells.width; at += width)
      append(parts,
             {part_of(cells.value, cells.width, at, width, machine_), base + at, base + at + width, width});
    // Parts that allow more than their cell did take in other bytes unnoticed, so the cut itself is growth.
    const bool are_points = std::ranges::all_of(
        parts, [](const Run& part) { return part.value.is_integer() && part.value.ints().is_point(); });
    has_grown_ |= &wide == &own_ && !are_points && !compose_well({cells});
    if (parts.size() == 1) return wide.recut({Run{parts[0].value, cells.start, end, width}}, machine_);
    if (end - cells.start == cells.width) return wide.recut(std::move(parts), machine_);
    wide.recut({Run{{}, cells.start, end, cells.width, new Pattern{Contents(std::move(parts))}}}, machine_);
  }

  Queue own_;
  Queue more_;
  Merging merging_;
  Machine& machine_;
  std::ptrdiff_t patience_;
  bool has_grown_ = false;
};

bool are_cut_alike(const Runs& a, const Runs& b) {
  return std::ranges::equal(a, b, [](const Run& x, const Run& y) {
    return x.end == y.end && x.width == y.width && !x.pattern && !y.pattern;
  });
}

}  // namespace

bool merge_runs(Runs& runs, Runs more, Merging merging, Machine& machine) {
  if (are_cut_alike(runs, more)) {
    bool has_grown = false;
    for (std::size_t at = 0; at < runs.size(); ++at)
      has_grown |= absorb(runs[at].value, more[at].value, runs[at].width, merging.widening);
    return has_grown;
  }
  Merger merger(std::exchange(runs, {}), std::move(more), merging, machine);
  return merger.run(runs);
}

}  // namespace stratify::values
