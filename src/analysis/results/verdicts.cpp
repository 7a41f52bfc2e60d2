#include "analysis/results/verdicts.h"

#include <fmt/format.h>

namespace stratify::analysis {
namespace {

std::string describe(const std::string& text, const Value& value) {
  if (!value.is_number()) {
    const Real& real = value.real();
    if (!real.has_numbers()) return text + " is NaN";
    return fmt::format("{} in [{}, {}]{}", text, real.low, real.high, real.may_be_nan ? " or NaN" : "");
  }
  const Number& number = value.number();
  return number.is_point() ? text + " == " + number.value().to_string()
                           : text + " in " + to_string(number.range());
}

/// Adds the values and the calls at one site that may fail.
void explain(const Subject& subject, const Knowledge& knowledge, const Site& site, bool shows_values,
             Judgement& result) {
  Evaluator evaluator(subject.program.variables);
  const auto alarm = knowledge.signals.alarms.find(&site - subject.sites.data());
  const bool is_signal = alarm != knowledge.signals.alarms.end();
  replay(subject, knowledge.boxes, site.procedure, site.place.block,
         [&](std::uint32_t index, const ir::Instruction&, const Box& box) {
           if (index != site.place.index) return;
           for (const ir::Shown& shown : site.check->shown) {
             Value value = evaluator.value(shown.value, box);
             if (is_signal) value = meet(value, alarm->second.shown[&shown - site.check->shown.data()]);
             if (!value.is_empty() && shows_values) result.values.push_back(describe(shown.text, value));
           }
         });
  if (is_signal && alarm->second.pole)
    result.values.push_back(
        fmt::format("a filter that feeds this is unstable: a pole has radius {:.4f}", *alarm->second.pole));
  for (std::uint32_t id = site.check->context; id != ir::none; id = subject.program.contexts[id].caller) {
    const ir::Context& call = subject.program.contexts[id];
    const ir::Function& callee = subject.source.functions[call.callee];
    if (call.position.line != 0 && !callee.is_model) result.call_path.push_back({callee.name, call.position});
  }
  std::ranges::reverse(result.call_path);
}

}  // namespace

std::vector<Verdict> verdicts_of(const Subject& subject,
                                 const std::function<Possibilities(SiteId)>& of_site) {
  std::vector<Possibilities> checks(subject.source.checks.size(), Possibilities::none());
  for (SiteId site = 0; site < subject.sites.size(); ++site)
    checks[subject.sites[site].check->id].include(of_site(site));
  std::vector<Verdict> verdicts;
  verdicts.reserve(checks.size());
  for (const Possibilities check : checks) verdicts.push_back(check.verdict());
  return verdicts;
}

std::vector<Judgement> judge_checks(const Subject& subject, const Knowledge& knowledge, bool shows_values) {
  std::vector<Judgement> checks(subject.source.checks.size(), {Possibilities::none()});
  for (SiteId site = 0; site < subject.sites.size(); ++site) {
    Judgement& check = checks[subject.sites[site].check->id];
    const Possibilities outcome = knowledge.outcome(site);
    if (outcome.may_fail && !check.outcome.may_fail)
      explain(subject, knowledge, subject.sites[site], shows_values, check);
    check.outcome.include(outcome);
  }
  return checks;
}

bool may_return(const Subject& subject, const Knowledge& knowledge, ir::FunctionId entry) {
  return std::ranges::any_of(subject.program.returns, [&](const ir::EntryReturn& place) {
    return place.function == entry && !knowledge.boxes[place.procedure].at_start[place.block].is_bottom();
  });
}

}  // namespace stratify::analysis
