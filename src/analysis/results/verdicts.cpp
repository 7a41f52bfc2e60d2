#include "analysis/results/verdicts.h"

#include <fmt/format.h>

#include "stratify/names.h"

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
             CheckResult& result) {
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
  for (const auto [may_pass, may_fail] : checks) {
    verdicts.push_back(may_fail ? (may_pass ? Verdict::unproved : Verdict::violated)
                                : (may_pass ? Verdict::proved : Verdict::unreachable));
  }
  return verdicts;
}

void list_checks(const Subject& subject, const Knowledge& knowledge, const Options& options,
                 Results& results) {
  const std::vector<Verdict> verdicts =
      verdicts_of(subject, std::bind_front(&Knowledge::outcome, &knowledge));
  std::vector<const Site*> failing(verdicts.size());
  for (SiteId site = subject.sites.size(); site-- > 0;) {
    if (knowledge.outcome(site).may_fail) failing[subject.sites[site].check->id] = &subject.sites[site];
  }
  const auto is_hidden = [&](CheckKind kind) { return !options.is_checked(kind); };
  std::string hidden;
  for (const std::string_view name : names<CheckKind>) {
    const CheckKind kind = *from_name<CheckKind>(name);
    if (is_hidden(kind) && kind != CheckKind::race)
      hidden += (hidden.empty() ? "" : ", ") + std::string(name);
  }
  if (!hidden.empty()) results.assumptions.push_back("checks that are left out are taken to pass: " + hidden);
  for (ir::CheckId id = 0; id < verdicts.size(); ++id) {
    const ir::CheckSite& check = subject.source.checks[id];
    if (check.is_tacit && failing[id] == nullptr) continue;
    if (is_hidden(check.kind)) {
      if (verdicts[id] != Verdict::violated) continue;
      results.assumptions.push_back(
          fmt::format("{}:{}:{}: a hidden '{}' check is violated{}: {}", check.position.file,
                      check.position.line, check.position.column, name_of(check.kind),
                      failing[id]->check->stops ? ", so nothing after it is reached" : "", check.alarm));
    } else if (options.outputs.checks) {
      CheckResult& result = results.checks.emplace_back(CheckResult{
          check.kind, verdicts[id], check.position, check.end, subject.source.functions[check.function].name,
          failing[id] != nullptr ? check.alarm : check.claim});
      // The values come from the boxes, which the paper's setting does not infer.
      if (failing[id] != nullptr) explain(subject, knowledge, *failing[id], !options.bare, result);
    }
  }
  std::ranges::sort(results.checks, {}, [](const CheckResult& check) {
    return std::tie(check.position, check.kind, check.end, check.message, check.verdict);
  });
}

bool may_return(const Subject& subject, const Knowledge& knowledge, ir::FunctionId entry) {
  return std::ranges::any_of(subject.program.returns, [&](const ir::EntryReturn& place) {
    return place.function == entry && !knowledge.boxes[place.procedure].at_start[place.block].is_bottom();
  });
}

}  // namespace stratify::analysis
