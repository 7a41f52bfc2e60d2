#include "frontend/emit/program_builder.h"

#include <fmt/format.h>

namespace stratify::frontend {

ir::CheckId ProgramBuilder::add(ir::CheckSite check) {
  const auto [entry, is_new] = checks_.try_emplace(
      fmt::format("{}:{}:{}:{}:{}:{}", check.position.file, check.position.line, check.position.column,
                  check.end.column, program_.functions[check.function].name, check.claim));
  if (is_new) entry->second = append(program_.checks, std::move(check));
  return entry->second;
}

void ProgramBuilder::assume(const std::string& assumption) {
  if (assumptions_.insert(assumption).second) program_.assumptions.push_back(assumption);
}

ir::ObjectId ProgramBuilder::outside_strings(Strings kind) {
  const auto [entry, is_new] = outside_strings_.try_emplace(kind);
  if (is_new)
    entry->second = add(ir::Object{.element_size = 1,
                                   .is_constant = kind == Strings::constants,
                                   .is_defined = false,
                                   .is_outside_string = true});
  return entry->second;
}

ir::ObjectId ProgramBuilder::empty_string() {
  if (empty_string_ == ir::none)
    empty_string_ = add(ir::Object{.size = 1, .element_size = 1, .is_constant = true});
  return empty_string_;
}

}  // namespace stratify::frontend
