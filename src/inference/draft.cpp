#include "inference/draft.h"

#include <fmt/format.h>

#include <algorithm>

namespace stratify::inference {
namespace {

/// Sums of such sizes fit 32 bits, and so do products of the smaller ones.
constexpr Number modest_size = (1 << 24) - 1;
constexpr Number modest_factor = (1 << 15) - 1;

}  // namespace

Draft::Draft(Experiment& experiment, const std::vector<Invariant>& invariants)
    : inputs_(experiment.inputs),
      invariants_(invariants),
      bounds_(experiment.bounds),
      needs_(inputs_.regions.size()),
      indices_(experiment.all(&Run::indices)) {
  for (std::size_t region = 0; region < needs_.size(); ++region) {
    if (const std::optional<Bound> bound = bound_to_length(experiment, region)) {
      bounds_.push_back(*bound);
      experiment.forget_outside(*bound);
    }
  }
  for (const Observation& seen : experiment.observations)
    must_not_overlap_.insert(seen.run.must_not_overlap.begin(), seen.run.must_not_overlap.end());
  TermSet terms = experiment.all(&Run::read);
  for (std::size_t index = 0; index < inputs_.terms.size(); ++index) {
    const Term& term = inputs_.terms[index];
    if (!term.is_length) continue;
    const std::optional<Extent> read =
        fit_extent(experiment, *term.region, &Usage::input_extent, terms | only(index));
    needs_[*term.region].is_string =
        experiment.any(*term.region, &Usage::is_measured) || (read && read->terms == std::vector{index});
    if (needs_[*term.region].is_string && read) terms |= only(index);
    needs_[*term.region].is_string = (terms & only(index)) != 0;
  }
  for (std::size_t region = 0; region < needs_.size(); ++region)
    find_need(experiment, region, terms, terms & ~experiment.all(&Run::written));
  for (std::size_t region = needs_.size(); region-- > 0;) {
    const Need& need = needs_[region];
    if (!need.valid) continue;
    require_terms(need.valid->terms, region);
    if (need.initialized) require_terms(need.initialized->terms, region);
    if (const std::optional<std::size_t> parent = inputs_.regions[region].parent) {
      needs_[*parent].is_optional = false;
      if (!needs_[*parent].valid) needs_[*parent].valid = Extent{.constant = 1};
    }
  }
  for (const Bound& bound : bounds_)
    if (bound.other && inputs_.terms[bound.term].region != inputs_.terms[*bound.other].region)
      require_terms({bound.term, *bound.other}, std::nullopt);
}

// A clause can name a term only where the pointers to it are not null.
void Draft::require_terms(const std::vector<std::size_t>& terms, std::optional<std::size_t> within) {
  for (const std::size_t term : terms)
    if (const std::optional<std::size_t> region = inputs_.terms[term].region; region && region != within)
      needs_[*region].is_optional = false;
}

void Draft::find_need(Experiment& experiment, std::size_t index, TermSet terms, TermSet stable) {
  const Region& region = inputs_.regions[index];
  Need& need = needs_[index];
  // A buffer in a struct outlives the call, so its size is in terms of what does not change.
  if (region.parent) need.valid = fit_extent(experiment, index, &Usage::extent, stable, false);
  if (!need.valid) need.valid = fit_extent(experiment, index, &Usage::extent, terms);
  need.initialized = fit_extent(experiment, index, &Usage::input_extent, terms);
  need.is_written = experiment.any(index, &Usage::is_written);
  need.is_freed = experiment.any(index, &Usage::is_freed);
  need.is_set_up = sets_up(experiment, index);
  if (!need.is_written || (need.initialized && need.initialized->divisor > 1))
    need.initialized = need.initialized ? need.valid : std::nullopt;
  for (const Observation& seen : experiment.observations) {
    const std::vector<bool>& read = seen.run.regions[index].input_bytes;
    need.input_bytes.resize(std::max(need.input_bytes.size(), read.size()));
    for (std::size_t offset = 0; offset < read.size(); ++offset)
      need.input_bytes[offset] = need.input_bytes[offset] || read[offset];
  }
  const bool was_read = std::ranges::count(need.input_bytes, true) > 0;
  need.is_cursor = experiment.cursors.contains(index);
  const bool may_be_used = !region.parent && !need.is_cursor && !region.element->is_void &&
                           !experiment.machine.has_covered(inputs_.entry.function);
  if (!need.valid && (need.is_freed || was_read || may_be_used)) {
    need.valid = Extent{.constant = 1};
    need.is_suspected = !need.is_freed && !was_read;
    need.is_written = need.is_written || (!region.is_const && !was_read);
    if (region.is_const) need.initialized = need.valid;
  }
  need.is_optional =
      need.valid && (need.is_suspected || experiment.allows_null(index) ||
                     (need.is_freed && !need.initialized && !experiment.any(index, &Usage::is_written)));
  // Input that is read in whole blocks is meant to be of whole blocks.
  if (need.valid && need.valid == need.initialized && need.valid->rounding != 0 &&
      need.valid->factor == need.valid->divisor && need.valid->constant == 0) {
    const Bound whole{Bound::Kind::multiple_of, need.valid->terms[0], need.valid->divisor};
    if (std::ranges::none_of(bounds_, [&](const Bound& bound) {
          return bound.kind == whole.kind && bound.term == whole.term;
        }))
      bounds_.push_back(whole);
    need.valid = need.initialized = Extent{Extent::Base::single, need.valid->terms};
  }
}

class Draft::Writer {
 public:
  Writer(const Draft& draft, const Extras& extras)
      : draft_(draft), inputs_(draft.inputs_), extras_(extras), needs_(draft.needs_), bounds_(draft.bounds_) {
    for (std::size_t index = 0; index < needs_.size(); ++index) {
      Need& need = needs_[index];
      const Region& region = inputs_.regions[index];
      if (extras.present || extras.used.contains(region.name)) need.is_optional = false;
      if (extras.present && !need.valid && !region.parent && !need.is_cursor) {
        need.valid = Extent{.constant = 1};
        need.is_written = !region.is_const;
      }
      if (extras.initialized && !need.is_set_up && (need.initialized || !need.is_written)) {
        need.initialized = need.valid;
        need.input_bytes.assign(region.element->size, true);
      }
      if (need.valid) used_.push_back(index);
    }
    // What sizes are read from comes first.
    std::ranges::sort(used_, {}, [&](std::size_t index) {
      return std::pair(needs_[index].is_string ? 1 : needs_[index].valid->terms.empty() ? 0 : 2, index);
    });
    if (extras.modest) add_modest_bounds();
  }

  std::vector<ContractLine> run() && {
    require_bounds(std::nullopt);
    for (const std::size_t region : used_) {
      require_region(region);
      require_bounds(region);
      for (const auto& [invariant, bound] : invariants_of(region))
        if (!needs_[region].is_set_up && !is_implied(bound) &&
            (invariant->is_kept || is_needed_here(*invariant, bound)))
          add("requires", region, bound.text(inputs_));
    }
    require_separation();
    for (const std::size_t region : used_) {
      for (const auto& [invariant, bound] : invariants_of(region)) {
        if (!needs_[region].is_written || needs_[region].is_freed || !invariant->is_kept) continue;
        add("ensures", region, bound.text(inputs_));
        lines_.back().invariant = invariant;
      }
    }
    return std::move(lines_);
  }

 private:
  void add(const char* keyword, std::optional<std::size_t> region, const std::string& predicate) {
    const bool is_guarded = region && needs_[*region].is_optional;
    lines_.push_back({fmt::format(
        "{} {}{}", keyword, is_guarded ? inputs_.regions[*region].name + " == \\null || " : "", predicate)});
  }

  std::vector<std::pair<const Invariant*, Bound>> invariants_of(std::size_t region) const {
    std::vector<std::pair<const Invariant*, Bound>> found;
    for (const Invariant& invariant : draft_.invariants_) {
      const auto is_tighter = [&](const Invariant& other) {
        const bool is_upper = invariant.bound.kind == Bound::Kind::at_most;
        return other.is_kept && other.record == invariant.record && other.member == invariant.member &&
               other.other_member == invariant.other_member && other.bound.kind == invariant.bound.kind &&
               other.bound.factor == invariant.bound.factor &&
               (is_upper ? other.bound.limit < invariant.bound.limit
                         : other.bound.limit > invariant.bound.limit);
      };
      const std::optional<Bound> bound = invariant.on(inputs_, region);
      if (bound && (invariant.is_kept || invariant.is_needed) &&
          std::ranges::none_of(draft_.invariants_, is_tighter))
        found.emplace_back(&invariant, *bound);
    }
    return found;
  }

  bool is_needed_here(const Invariant& invariant, const Bound& bound) const {
    return invariant.needed_by.empty() ? (bound.terms() & ~draft_.indices_) == 0
                                       : invariant.needed_by.contains(inputs_.entry.function);
  }

  bool is_implied(const Bound& bound) const {
    return std::ranges::any_of(draft_.bounds_, [&](const Bound& own) {
      return own.kind == bound.kind && own.term == bound.term && own.other == bound.other &&
             own.factor == bound.factor &&
             (own.kind == Bound::Kind::at_most ? own.limit <= bound.limit : own.limit >= bound.limit);
    });
  }

  void add_modest_bounds() {
    TermSet factors = 0;
    TermSet sizes = draft_.indices_;
    for (const std::size_t region : used_)
      for (const std::size_t term : needs_[region].valid->terms)
        (needs_[region].valid->base >= Extent::Base::product ? factors : sizes) |= only(term);
    for (std::size_t index = 0; index < inputs_.terms.size(); ++index) {
      const Term& term = inputs_.terms[index];
      if (((factors | sizes) & only(index)) == 0 || !term.type.is_integer() || term.is_length ||
          (term.region && !(needs_[*term.region].valid && needs_[*term.region].valid->is_one())))
        continue;
      const Number limit = (factors & only(index)) != 0 ? modest_factor : modest_size;
      for (const Bound& bound :
           {Bound{Bound::Kind::at_most, index, limit}, Bound{Bound::Kind::at_least, index, -limit}}) {
        const auto is_alike = [&](const Bound& known) {
          return known.kind == bound.kind && known.term == index && !known.other;
        };
        if (term.highest() > limit && (bound.limit > 0 || term.lowest() < 0) &&
            std::ranges::none_of(bounds_, is_alike))
          bounds_.push_back(bound);
      }
    }
  }

  /// The bounds that can be stated once this region is valid. A lower and an upper one make a chain.
  void require_bounds(std::optional<std::size_t> region) {
    if (region) stated_.insert(*region);
    const auto is_ready = [&](std::size_t term) {
      return !inputs_.terms[term].region || stated_.contains(*inputs_.terms[term].region);
    };
    const auto ready = std::ranges::partition(bounds_, [&](const Bound& bound) {
      return !is_ready(bound.term) || (bound.other && !is_ready(*bound.other));
    });
    std::vector<Bound> now(ready.begin(), ready.end());
    bounds_.erase(ready.begin(), ready.end());
    std::ranges::sort(now, {}, [](const Bound& bound) {
      return std::tuple(bound.other, bound.term, bound.kind, bound.factor);
    });
    for (std::size_t i = 0; i < now.size(); ++i) {
      const bool is_chain = i + 1 < now.size() && !now[i + 1].other && now[i].term == now[i + 1].term &&
                            now[i].kind == Bound::Kind::at_most && now[i + 1].kind == Bound::Kind::at_least;
      add("requires", region, (is_chain ? to_text(now[i + 1].limit) + " <= " : "") + now[i].text(inputs_));
      if (is_chain) ++i;
    }
  }

  std::string range(std::size_t index, const Extent& extent) const {
    const Region& region = inputs_.regions[index];
    const std::string pointer = region.element->is_void ? "(char *)" + region.name : region.name;
    return extent.is_one() ? pointer : fmt::format("{} + (0 .. {})", pointer, extent.last(inputs_));
  }

  bool is_just_a_string(std::size_t index) const {
    const Extent& extent = *needs_[index].valid;
    return needs_[index].is_string && std::ranges::all_of(extent.terms, [&](std::size_t term) {
             return inputs_.terms[term].region == index;
           });
  }

  std::string whole_range(std::size_t index) const {
    const std::string& name = inputs_.regions[index].name;
    return is_just_a_string(index) ? fmt::format("{0} + (0 .. strlen({0}))", name)
                                   : range(index, *needs_[index].valid);
  }

  void require_region(std::size_t index) {
    const Need& need = needs_[index];
    const Region& region = inputs_.regions[index];
    const char* access = need.is_written || need.is_freed ? "valid" : "valid_read";
    if (need.is_string) add("requires", index, fmt::format("{}_string({})", access, region.name));
    if (!is_just_a_string(index)) add("requires", index, fmt::format("\\{}({})", access, whole_range(index)));
    const bool may_be_empty = !need.is_optional && !need.valid->terms.empty();
    if (need.is_freed)
      add("requires", index,
          fmt::format("{}\\freeable({})", may_be_empty ? region.name + " == \\null || " : "", region.name));
    if (need.is_string) return;
    if (region.element->kind == Shape::Kind::record && need.valid->is_one()) return require_members(index);
    if (need.initialized)
      add("requires", index, fmt::format("\\initialized({})", range(index, *need.initialized)));
  }

  void require_members(std::size_t index) {
    const Region& region = inputs_.regions[index];
    const std::vector<bool>& is_read = needs_[index].input_bytes;
    const std::vector<Leaf> leaves = inputs_.leaves(*region.element);
    std::vector<std::string> members;
    for (const Leaf& leaf : leaves) {
      const auto start = is_read.begin() + static_cast<std::ptrdiff_t>(leaf.offset);
      if (leaf.offset + leaf.shape->size > is_read.size() ||
          std::count(start, start + static_cast<std::ptrdiff_t>(leaf.shape->size), true) == 0)
        continue;
      const std::string member =
          (region.name.starts_with('*') ? "(" + region.name + ")" : region.name) + "->" + leaf.path;
      members.push_back(
          leaf.shape->kind != Shape::Kind::array
              ? "&" + member
              : fmt::format("&{}[0 .. {}]", member,
                            leaf.shape->size / inputs_.interface.shapes[leaf.shape->inner].size - 1));
    }
    if (members.size() == leaves.size() && !members.empty()) members = {region.name};
    for (const std::string& member : members)
      add("requires", index, fmt::format("\\initialized({})", member));
  }

  /// Two buffers of plain data may be one, as in a filter that works in place.
  bool must_be_apart(std::size_t a, std::size_t b) const {
    const auto steers = [&](std::size_t index) {
      const auto is_its = [&](const Term& term) { return term.region == index && !term.is_length; };
      const auto is_its_pointer = [&](std::size_t other) { return inputs_.regions[other].parent == index; };
      return needs_[index].is_string || std::ranges::any_of(used_, is_its_pointer) ||
             (needs_[index].valid->is_one() && std::ranges::any_of(inputs_.terms, is_its));
    };
    if (draft_.must_not_overlap_.contains(std::minmax(a, b))) return true;
    return (needs_[a].is_written && (extras_.separated || steers(b))) ||
           (needs_[b].is_written && (extras_.separated || steers(a)));
  }

  /// What must precede a clause that measures the region.
  std::string guard_of(std::size_t index) const {
    return needs_[index].is_string && needs_[index].is_optional
               ? inputs_.regions[index].name + " == \\null || "
               : "";
  }

  /// Covers the pairs with few groups. A guard would excuse a whole group, so one that has any stays a pair.
  void require_separation() {
    std::set<std::pair<std::size_t, std::size_t>> covered;
    for (const std::size_t a : used_) {
      for (const std::size_t b : used_) {
        if (a >= b || covered.contains({a, b}) || !must_be_apart(a, b)) continue;
        std::vector<std::size_t> group{a, b};
        const std::string guards = guard_of(a) + guard_of(b);
        for (const std::size_t next : used_)
          if (guards.empty() && guard_of(next).empty() && std::ranges::all_of(group, [&](std::size_t member) {
                return member != next && must_be_apart(member, next);
              }))
            group.push_back(next);
        std::ranges::sort(group);
        std::vector<std::string> ranges;
        for (const std::size_t member : group) {
          ranges.push_back(whole_range(member));
          for (const std::size_t other : group) covered.insert(std::minmax(member, other));
        }
        add("requires", std::nullopt, fmt::format("{}\\separated({})", guards, fmt::join(ranges, ", ")));
      }
    }
  }

  const Draft& draft_;
  const Inputs& inputs_;
  const Extras& extras_;
  std::vector<Need> needs_;
  std::vector<Bound> bounds_;  ///< Those not yet stated.
  std::vector<std::size_t> used_;
  std::set<std::size_t> stated_;
  std::vector<ContractLine> lines_;
};

std::set<std::string> Draft::suspects() const {
  std::set<std::string> names;
  for (std::size_t index = 0; index < needs_.size(); ++index)
    if (needs_[index].is_suspected) names.insert(inputs_.regions[index].name);
  return names;
}

std::vector<ContractLine> Draft::lines(const Extras& extras) const { return Writer(*this, extras).run(); }

}  // namespace stratify::inference
