#include <fmt/format.h>

#include <map>

#include "report/formats.h"
#include "report/strings.h"

namespace stratify::report {
namespace {

/// Graphviz reads entities in a label.
std::string label(std::string_view text) {
  return fmt::format("label={}", fmt::join(split(in_quotes(text), '&'), "&amp;"));
}

std::string dependency_cluster(const FunctionResult& function, std::size_t id) {
  std::map<std::string_view, std::size_t> nodes;
  std::string body;
  const auto node = [&](std::string_view variable) {
    const auto [entry, is_new] = nodes.try_emplace(variable, nodes.size());
    if (is_new) body += fmt::format("      f{}v{} [{}];\n", id, entry->second, label(variable));
    return fmt::format("f{}v{}", id, entry->second);
  };
  if (!function.strata.empty()) {
    for (const std::string& variable : function.strata.back()) node(variable);
  }
  for (const auto& [from, to] : function.dependencies) {
    const std::string tail = node(from);
    const std::string head = node(to);
    body += fmt::format("      {} -> {};\n", tail, head);
  }
  return fmt::format("    subgraph cluster_{}_dependencies {{\n      label=\"dependencies\";\n{}    }}\n", id,
                     body);
}

std::string strata_cluster(const FunctionResult& function, std::size_t id) {
  std::string body;
  for (std::size_t index = 0; index < function.strata.size(); ++index) {
    body += fmt::format("      f{}s{} [shape=box, {}];\n", id, index, label(braced(function.strata[index])));
    for (const std::size_t below : function.predecessors[index]) {
      body += fmt::format("      f{0}s{1} -> f{0}s{2};\n", id, below, index);
    }
  }
  return fmt::format("    subgraph cluster_{}_strata {{\n      label=\"strata\";\n{}    }}\n", id, body);
}

}  // namespace

std::string to_dot(const Report& report) {
  std::string out = "digraph strata {\n  rankdir=BT;\n  labelloc=b;\n";
  std::size_t id = 0;
  for (const FunctionResult& function : report.results.functions) {
    out += fmt::format("  subgraph cluster_{} {{\n    {};\n{}{}  }}\n", id, label(function.name),
                       dependency_cluster(function, id), strata_cluster(function, id));
    ++id;
  }
  return out + "}\n";
}

}  // namespace stratify::report
