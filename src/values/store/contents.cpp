#include "values/store/contents.h"

#include <algorithm>

#include "values/domain/arithmetic.h"
#include "values/store/merge.h"

namespace stratify::values {
namespace {

constexpr std::size_t most_runs_in_chunk = 32;

}  // namespace

std::size_t Contents::Chunk::place_of(Offset offset) const {
  return std::ranges::upper_bound(runs, offset, {}, &Run::end) - runs.begin();
}

const Value* Contents::Chunk::summary_for(Offset width) const {
  if (summary_width == 0) {
    summary_width = runs.front().width;
    summary = {};
    for (const Run& run : runs) {
      if (run.pattern || run.width != summary_width) summary_width = -1;
      if (summary_width > 0) summary = join(summary, run.value);
    }
  }
  return summary_width == width ? &summary : nullptr;
}

Contents::Contents(Runs runs) { set_chunks(0, 0, runs); }

Contents Contents::filled(const Value& byte, Offset bytes) {
  Runs runs;
  append(runs, {byte, 0, bytes});
  append(runs, {{}, bytes, far});
  return Contents(std::move(runs));
}

std::size_t Contents::chunk_at(Offset offset) const {
  if (chunks_.size() == 1) return 0;
  return std::ranges::upper_bound(chunks_, offset, {}, &Chunk::end) - chunks_.begin();
}

Contents::Chunk& Contents::edit_chunk(std::size_t index) {
  Chunk& chunk = edit(chunks_[index]);
  chunk.summary_width = 0;
  return chunk;
}

/// The runs take the place of the chunks from `first` up to `last`.
void Contents::set_chunks(std::size_t first, std::size_t last, Runs& runs) {
  const std::size_t count = (runs.size() + most_runs_in_chunk - 1) / most_runs_in_chunk;
  const auto end = chunks_.begin() + static_cast<std::ptrdiff_t>(last);
  if (count > last - first) {
    chunks_.insert(end, count - (last - first), nullptr);
  } else {
    chunks_.erase(chunks_.begin() + static_cast<std::ptrdiff_t>(first + count), end);
  }
  for (std::size_t index = 0; index < count; ++index) {
    const auto at = [&](std::size_t part) {
      return std::make_move_iterator(runs.data() + runs.size() * part / count);
    };
    if (chunks_[first + index] && chunks_[first + index]->use_count() > 1) chunks_[first + index].reset();
    edit_chunk(first + index).runs.assign(at(index), at(index + 1));
  }
}

const Run& Contents::run_at(Offset offset) const {
  const Chunk& chunk = *chunks_[chunk_at(offset)];
  return chunk.runs[chunk.place_of(offset)];
}

const Value* Contents::cell_at(Offset offset, Offset bytes) const {
  const Run& run = run_at(offset);
  const Offset inside = offset - run.start;
  if (run.pattern) {
    const Offset position = inside % run.width;
    return run.pattern->contents.cell_at(position, bytes);
  }
  return run.width == bytes && (inside == 0 || modulo(inside, bytes) == 0) ? &run.value : nullptr;
}

void Contents::slice(Runs& runs, Offset from, Offset to, Offset shift, Machine& machine) const {
  for_each_run([&](const Run& run) { append_slice(runs, run, from, to, shift, machine); }, from, to);
}

Value Contents::read_at(Offset offset, Offset bytes, Machine& machine) const {
  if (const Value* cell = cell_at(offset, bytes)) return *cell;
  const Run& run = run_at(offset);
  const Offset position = (offset - run.start) % run.width;
  if (position + bytes <= run.width) {
    return run.pattern ? run.pattern->contents.read_at(position, bytes, machine)
                       : part_of(run.value, run.width, position, bytes, machine);
  }
  if (run.width == 1 && offset + bytes <= run.end && run.value.ints().is(0) && run.value.is_integer())
    return run.value;
  Runs pieces;
  slice(pieces, offset, offset + bytes, 0, machine);
  return composed(pieces, machine);
}

/// For the cells that start in one run.
Value Contents::read_run(const Run& run, const Ints& offsets, Offset bytes, Machine& machine) const {
  const Ints own = offsets.clipped(run.start, run.end - 1);
  if (own.is_empty()) return {};
  if (!run.pattern && run.width == bytes && own.is_congruent(run.start, bytes)) return run.value;
  Value result;
  const auto read_each = [&](const Ints& starts) {
    starts.for_each([&](Wide at) {
      result = join(result, read_at(static_cast<Offset>(at), bytes, machine));
      machine.steps += 1 + result.target_count() / 4;
    });
  };
  read_each(own.clipped(run.end - bytes + 1, far));
  // The cells are alike, so the first stands for all.
  const Ints positions = residues(own.clipped(0, run.end - bytes).shifted(-run.start), run.width);
  if (run.pattern)
    result =
        join(result, run.pattern->contents.read(positions.clipped(0, run.width - bytes), bytes, machine));
  read_each(
      positions.clipped(run.pattern ? run.width - bytes + 1 : 0, run.length() - bytes).shifted(run.start));
  return result;
}

Value Contents::read(const Ints& offsets, Offset bytes, Machine& machine) const {
  if (offsets.is_empty()) return {};
  const auto low = static_cast<Offset>(offsets.low());
  if (offsets.is_point()) return read_at(low, bytes, machine);
  Value result;
  const bool is_dense = std::cmp_equal(offsets.stride(), bytes) && !offsets.has_gaps();
  for (std::size_t index = chunk_at(low); index < chunks_.size(); ++index) {
    const Chunk& chunk = *chunks_[index];
    if (chunk.start() > offsets.high()) break;
    ++machine.steps;
    if (is_dense && low <= chunk.start() && chunk.end() <= offsets.high() + bytes &&
        modulo(chunk.start() - low, bytes) == 0) {
      if (const Value* summary = chunk.summary_for(bytes)) {
        values::absorb(result, *summary, bytes, nullptr);
        continue;
      }
    }
    for (std::size_t at = chunk.place_of(low); at < chunk.runs.size(); ++at) {
      if (chunk.runs[at].start > offsets.high()) break;
      machine.steps += at % 2 + result.target_count() / 4;
      values::absorb(result, read_run(chunk.runs[at], offsets, bytes, machine), bytes, nullptr);
    }
  }
  return result;
}

Runs Contents::image(const Ints& offsets, Offset bytes, Machine& machine) const {
  Runs result;
  for (Ints rest = offsets; !rest.is_empty();) {
    const auto at = static_cast<Offset>(rest.low());
    Runs piece;
    slice(piece, at, at + bytes, -at, machine);
    if (Runs joined = result; result.empty()) {
      result = std::move(piece);
    } else if (merge_runs(joined, std::move(piece), {}, machine)) {
      result = std::move(joined);
    }
    // Further places within the run are alike, once they have come round to this position in a cell.
    const Run& run = run_at(at);
    const Wide period = Wide{run.width} / gcd(run.width, offsets.stride()) * offsets.stride();
    const bool has_seen_all =
        offsets.has_gaps() ? period == offsets.stride()
                           : at + offsets.stride() - period >= std::max<Wide>(run.start, offsets.low());
    rest = rest.clipped(has_seen_all ? std::max(at, run.end - bytes) + 1 : at + 1, far);
  }
  return result;
}

void Contents::write(Offset offset, Offset bytes, const Value& value, Machine& machine) {
  const std::size_t index = chunk_at(offset);
  const std::size_t place = chunks_[index]->place_of(offset);
  const Run& run = chunks_[index]->runs[place];
  if (!run.pattern && run.width == bytes && modulo(offset - run.start, bytes) == 0) {
    if (run.value == value) return;
    // A cell that is written often stays on its own, even when its neighbours are like it.
    if (run.length() == bytes) {
      edit_chunk(index).runs[place].value = value;
      return;
    }
  }
  replace({Run{value, offset, offset + bytes, bytes}}, machine);
}

void Contents::replace(Runs runs, Machine& machine) {
  if (runs.empty()) return;
  const Offset from = runs.front().start;
  const Offset to = runs.back().end;
  const std::size_t first = chunk_at(from);
  const std::size_t last = chunk_at(to - 1);
  const std::vector<Run>& head = chunks_[first]->runs;
  const std::vector<Run>& tail = chunks_[last]->runs;
  // With one neighbour on each side, which may merge.
  const std::size_t begin = std::max<std::size_t>(chunks_[first]->place_of(from), 1) - 1;
  const std::size_t end = std::min(chunks_[last]->place_of(to - 1) + 2, tail.size());
  Runs middle;
  for (std::size_t at = begin; at < head.size() && head[at].start < from; ++at)
    append_slice(middle, head[at], 0, from, 0, machine);
  for (Run& run : runs) append(middle, std::move(run));
  for (std::size_t at = std::max<std::size_t>(end, 2) - 2; at < end; ++at)
    append_slice(middle, tail[at], to, far, 0, machine);

  if (first == last && head.size() - (end - begin) + middle.size() <= most_runs_in_chunk) {
    std::vector<Run>& own = edit_chunk(first).runs;
    const std::size_t common = std::min(end - begin, middle.size());
    std::move(middle.data(), middle.data() + common, own.data() + begin);
    const auto rest = own.begin() + static_cast<std::ptrdiff_t>(begin + common);
    own.insert(own.erase(rest, own.begin() + static_cast<std::ptrdiff_t>(end)),
               std::make_move_iterator(middle.data() + common),
               std::make_move_iterator(middle.data() + middle.size()));
    return;
  }
  middle.insert(middle.begin(), head.data(), head.data() + begin);
  middle.insert(middle.end(), tail.data() + end, tail.data() + tail.size());
  machine.steps += middle.size() / 4;
  set_chunks(first, last + 1, middle);
}

bool Contents::overlay(Runs runs, Grain grain, Machine& machine, const Widening* widening) {
  if (runs.empty()) return false;
  // Whole runs, so that no cell is cut that need not be.
  const Offset from = run_at(runs.front().start).start;
  const Offset to = run_at(runs.back().end - 1).end;
  if (from < runs.front().start) runs.insert(runs.begin(), Run{{}, from, runs.front().start});
  append(runs, {{}, runs.back().end, to});
  Runs own;
  slice(own, from, to, 0, machine);
  if (!merge_runs(own, std::move(runs), {widening, grain}, machine)) return false;
  replace(std::move(own), machine);
  return true;
}

bool Contents::absorb(const Contents& other, Machine& machine, const Widening* widening) {
  bool has_grown = false;
  for (Offset from = 0; from < other.chunks_.back()->end();) {
    std::size_t mine = chunk_at(from);
    std::size_t theirs = other.chunk_at(from);
    if (chunks_[mine] == other.chunks_[theirs]) {
      from = chunks_[mine]->end();
      continue;
    }
    while (chunks_[mine]->end() != other.chunks_[theirs]->end())
      ++(chunks_[mine]->end() < other.chunks_[theirs]->end() ? mine : theirs);
    const Offset to = chunks_[mine]->end();
    Runs own;
    Runs more;
    slice(own, from, to, 0, machine);
    other.slice(more, from, to, 0, machine);
    if (merge_runs(own, std::move(more), {widening}, machine)) {
      has_grown = true;
      set_chunks(chunk_at(from), mine + 1, own);
    }
    from = to;
  }
  return has_grown;
}

bool Contents::transform(const std::function<std::optional<Value>(const Value&)>& change) {
  bool has_changed = false;
  for (std::size_t index = 0; index < chunks_.size(); ++index) {
    for (std::size_t at = 0; at < chunks_[index]->runs.size(); ++at) {
      const Run& run = chunks_[index]->runs[at];
      if (run.pattern) {
        Contents inner = run.pattern->contents;
        if (!inner.transform(change)) continue;
        edit_chunk(index).runs[at].pattern = new Pattern{std::move(inner)};
      } else if (std::optional<Value> changed = run.value.is_address() ? change(run.value) : std::nullopt) {
        edit_chunk(index).runs[at].value = *std::move(changed);
      } else {
        continue;
      }
      has_changed = true;
    }
  }
  return has_changed;
}

void Contents::for_each_value(const std::function<void(const Value&)>& visit, Offset from, Offset to) const {
  for_each_run(
      [&](const Run& run) { run.pattern ? run.pattern->contents.for_each_value(visit) : visit(run.value); },
      from, to);
}

bool Contents::compare(const Contents& other,
                       const std::function<bool(const Run&, const Run&)>& visit) const {
  std::size_t mine = 0;
  std::size_t theirs = 0;
  std::size_t my_run = 0;
  std::size_t their_run = 0;
  while (mine < chunks_.size() && theirs < other.chunks_.size()) {
    if (chunks_[mine] == other.chunks_[theirs]) {
      ++mine;
      ++theirs;
      continue;
    }
    const Run& a = chunks_[mine]->runs[my_run];
    const Run& b = other.chunks_[theirs]->runs[their_run];
    if (!visit(a, b)) return false;
    if (a.end <= b.end && ++my_run == chunks_[mine]->runs.size()) my_run = 0, ++mine;
    if (b.end <= a.end && ++their_run == other.chunks_[theirs]->runs.size()) their_run = 0, ++theirs;
  }
  return true;
}

bool operator==(const Contents& a, const Contents& b) {
  return a.compare(b, [](const Run& x, const Run& y) {
    return x.resembles(y) && (x.start == y.start || modulo(x.start - y.start, x.width) == 0);
  });
}

}  // namespace stratify::values
