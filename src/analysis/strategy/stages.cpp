#include "analysis/strategy/stages.h"

#include "analysis/budget.h"

namespace stratify::analysis {
namespace {

Precision convex(const Settings& settings, bool has_grid) {
  return {.has_thresholds = settings.uses(Technique::thresholds),
          .has_grid = has_grid && settings.uses(Technique::congruences)};
}

Stage polynomial_stage(const Settings& settings, Reach reach) {
  Precision precision = convex(settings, false);
  precision.has_equations = true;
  precision.width = settings.uses(Technique::disjunction) ? 4 : 1;
  return {"polynomials",
          reach,
          precision,
          Scheme::classic,
          10 * settings.steps,
          12 * settings.steps,
          [](const Features& features) { return features.has_product || features.has_accumulator; }};
}

std::vector<Stage> costly_stages(const Settings& settings) {
  std::vector<Stage> stages;
  Precision precision = convex(settings, true);
  precision.width = settings.uses(Technique::disjunction) ? 12 : 1;
  precision.peels = settings.uses(Technique::partitioning);
  if (precision.width > 1 || precision.peels)
    stages.push_back(
        {"disjunction", Reach::wide, precision, Scheme::classic, 2 * settings.steps, 5 * settings.steps});
  if (settings.uses(Technique::polynomials)) stages.push_back(polynomial_stage(settings, Reach::wide));
  if (!settings.uses(Technique::partitioning)) return stages;
  for (const std::size_t axes : {1, 3, 6}) {
    precision.axes = axes;
    precision.width = settings.uses(Technique::disjunction) ? 12 + 6 * axes : 1;
    stages.push_back({"partitions", Reach::wide, precision, Scheme::classic, (2 + axes / 2) * settings.steps,
                      4 * settings.steps, [](const Features& features) { return features.has_loop; }});
  }
  return stages;
}

}  // namespace

std::vector<Stage> stages_for_checks(const Settings& settings) {
  std::vector<Stage> stages{
      {"local strata", Reach::local, convex(settings, false), settings.scheme, settings.steps / 4,
       10 * settings.steps},
      {"strata", Reach::near, convex(settings, false), settings.scheme, settings.steps, 15 * settings.steps},
      {"wider strata", Reach::wide, convex(settings, true), settings.scheme, 2 * settings.steps,
       8 * settings.steps},
  };
  std::vector<Stage> costly = costly_stages(settings);
  if (!costly.empty()) costly.front().renews_boxes = true;
  stages.insert(stages.end(), costly.begin(), costly.end());
  return stages;
}

std::vector<Stage> stages_for_loops(const Settings& settings) {
  std::vector<Stage> stages{{"classic pass", Reach::wide, convex(settings, true), Scheme::classic,
                             4 * settings.steps, 30 * settings.steps}};
  stages.front().sets_focus = true;
  if (settings.scheme != Scheme::classic)
    stages.push_back({"strata", Reach::wide, convex(settings, true), settings.scheme, 8 * settings.steps,
                      40 * settings.steps});
  if (settings.uses(Technique::polynomials)) stages.push_back(polynomial_stage(settings, Reach::wide));
  return stages;
}

Stage contract_stage(const Settings& settings) {
  Precision precision = convex(settings, false);
  precision.width = settings.uses(Technique::disjunction) ? 4 : 1;
  return {"contracts", Reach::wide, precision, settings.scheme, settings.steps, 15 * settings.steps};
}

Stage plain_stage(const Settings& settings, Scheme scheme) {
  const Precision precision{.has_box = false, .has_thresholds = settings.uses(Technique::thresholds)};
  const std::string name = scheme == Scheme::classic ? "classic pass" : "strata";
  if (settings.is_bare) return {name, Reach::whole, precision, scheme, Budget::unlimited, Budget::unlimited};
  return {name, Reach::wide, precision, scheme, 10 * settings.steps, 60 * settings.steps};
}

}  // namespace stratify::analysis
