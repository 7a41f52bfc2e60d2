#include "certify/formula.h"

#include <cctype>
#include <cmath>

namespace stratify::certify {
namespace {

constexpr unsigned infinity_exponent = 1024;
constexpr int significand_bits = 53;

}  // namespace

z3::expr all_of(const z3::expr_vector& terms) {
  if (terms.empty()) return terms.ctx().bool_val(true);
  return terms.size() == 1 ? terms[0] : z3::mk_and(terms);
}

z3::expr one_of(const z3::expr_vector& terms) {
  if (terms.empty()) return terms.ctx().bool_val(false);
  return terms.size() == 1 ? terms[0] : z3::mk_or(terms);
}

Formula::Formula(z3::context& context)
    : context_(&context),
      nan_(context.real_val(Integer::power_of_two(infinity_exponent + 1).to_string().c_str())),
      places_{{context.bool_val(true), {}}} {}

z3::expr Formula::flow_into(PlaceId place) const {
  z3::expr_vector sources(*context_);
  for (const PlaceId parent : places_[place].parents) sources.push_back(places_[parent].is_passed);
  return z3::implies(places_[place].is_passed, one_of(sources));
}

z3::expr Formula::guarded(const Hypothesis& hypothesis) const {
  if (hypothesis.place == origin) return hypothesis.fact;
  return z3::implies(places_[hypothesis.place].is_passed, hypothesis.fact);
}

PlaceId Formula::add_place(std::vector<PlaceId> parents) {
  places_.push_back({fresh("passed", context_->bool_sort()), std::move(parents)});
  return static_cast<PlaceId>(places_.size() - 1);
}

void Formula::add(PlaceId place, const z3::expr& fact) {
  if (fact.is_true() || is_given(fact)) return;
  if (place == origin) given_.insert(fact.id());
  hypotheses_.push_back({place, fact, false});
}

void Formula::define(const std::vector<z3::expr>& symbols, const z3::expr& fact, bool is_costly,
                     PlaceId place) {
  if (fact.is_true()) return;
  hypotheses_.push_back({place, fact, is_costly});
  for (const z3::expr& symbol : symbols) hypotheses_.back().defined.push_back(symbol.decl().id());
}

std::string Formula::new_name(const std::string& hint) const {
  std::string name;
  for (const unsigned char letter : hint) {
    if (letter < 128 && (std::isalpha(letter) != 0 || (std::isdigit(letter) != 0 && !name.empty()))) {
      name += static_cast<char>(letter);
    }
  }
  return (name.empty() ? "value" : name) + "_" + std::to_string(symbols_.size());
}

z3::expr Formula::fresh(const std::string& hint, const z3::sort& sort) {
  const z3::expr symbol = context_->constant(new_name(hint).c_str(), sort);
  symbols_.push_back(symbol.decl());
  return symbol;
}

z3::func_decl Formula::fresh_function(const std::string& hint, const z3::sort& sort) {
  return symbols_.emplace_back(context_->function(new_name(hint).c_str(), context_->int_sort(), sort));
}

z3::sort Formula::sort_of(ir::Type type) const {
  return type.is_floating() ? context_->real_sort() : context_->int_sort();
}

z3::expr Formula::number(const Integer& value) const {
  return value.fits_int64() ? context_->int_val(value.to_int64())
                            : context_->int_val(value.to_string().c_str());
}

z3::expr Formula::real(double value) const {
  if (std::isnan(value)) return nan_;
  if (const auto known = reals_.find(value); known != reals_.end()) return known->second;
  int exponent = infinity_exponent;
  Integer significand = value < 0 ? -1 : 1;
  if (std::isfinite(value)) {
    significand = Integer::truncate(std::ldexp(std::frexp(value, &exponent), significand_bits));
    exponent -= significand_bits;
  }
  const Integer scale = Integer::power_of_two(std::abs(exponent));
  const std::string text =
      exponent >= 0 ? (significand * scale).to_string() : significand.to_string() + "/" + scale.to_string();
  return reals_.emplace(value, context_->real_val(text.c_str())).first->second;
}

z3::expr Formula::within(const z3::expr& term, const Range& range) const {
  if (range.is_empty()) return context_->bool_val(false);
  if (term.is_real()) {
    const z3::expr bounds = real(range.low) <= term && term <= real(range.high);
    return range.has_nan ? bounds || is_nan(term) : bounds;
  }
  const auto& [low, high] = range.integers;
  if (low && high) return number(*low) <= term && term <= number(*high);
  if (low) return number(*low) <= term;
  return high ? term <= number(*high) : context_->bool_val(true);
}

}  // namespace stratify::certify
