#include "frontend/firmware/linker_sections.h"

#include <llvm/Support/Regex.h>

#include <map>

namespace stratify::frontend {

using ir::Expr;

namespace {

/// The symbols of one section.
struct SectionSymbols {
  const clang::VarDecl* start = nullptr;
  const clang::VarDecl* end = nullptr;
  const clang::VarDecl* image = nullptr;  ///< Of its initial contents.
};

/// Reads names such as `_sdata`, `__bss_end__` and `_data_loadaddr`.
void note_symbol(const clang::VarDecl* variable, std::map<std::string, SectionSymbols>& sections) {
  std::string name = variable->getName().lower();
  std::erase(name, '_');
  if (name == "etext") name = "sidata";
  llvm::SmallVector<llvm::StringRef> parts;
  if (!llvm::Regex("^(si|s|e|start|end|la)?(data|bss|zero|relocate|ccmram|ramfunc)(.*)$").match(name, &parts))
    return;
  SectionSymbols& section = sections[parts[2] == "relocate" ? "data" : parts[2].str()];
  const std::string role = parts[1].str() + parts[3].str();
  if (llvm::is_contained({"", "s", "start", "begin"}, role)) section.start = variable;
  if (llvm::is_contained({"e", "end"}, role)) section.end = variable;
  if (llvm::is_contained({"si", "la", "load", "loadstart", "loadaddr", "lma", "rom", "romstart", "source"},
                         role))
    section.image = variable;
}

}  // namespace

void LinkerSections::lay_out() {
  if (linker_.contexts().is_under_main(function_) || linker_.contexts().runs_from_start(function_)) return;
  std::map<std::string, SectionSymbols> sections;
  for_each_node(function_->getBody(), [&](const clang::Stmt* node) {
    const clang::VarDecl* variable = named_variable(node);
    if (variable != nullptr && linker_.symbols().may_be_linkers({&unit_, variable}))
      note_symbol(variable, sections);
  });
  for (const auto& [name, section] : sections) {
    if (section.start == nullptr || section.end == nullptr) continue;
    program_.assume(
        "the linker aligns the sections that start-up code copies and clears, and that code gives each "
        "variable its initial value");
    const std::uint64_t word = std::max(alignment_of(context_, context_.VoidPtrTy),
                                        alignment_of(context_, section.start->getType()));
    const Integer most = *type_of(context_.getPointerDiffType()).range().high / Integer(2 * word);
    const Expr words = body_.hold({between(Expr(), Expr::constant(most)), {0, most}}).expr;
    const Expr bytes = words * Expr::constant(word);
    const Expr start = allocate(bytes, word);
    addresses_[section.start->getName()] = start;
    addresses_[section.end->getName()] = advance(start, words, word);
    if (section.image != nullptr) addresses_[section.image->getName()] = allocate(bytes, word);
  }
}

Expr LinkerSections::allocate(const Expr& bytes, std::uint64_t alignment) {
  Expr start = body_.temporary(ir::Type::pointer());
  const ir::Object block{
      .storage = ir::Object::Storage::automatic, .function = body_.function(), .alignment = alignment};
  body_.emit(ir::Allocate{program_.add(block), bytes, start.id()});
  body_.emit(ir::Fill{start, std::nullopt, bytes});
  return start;
}

std::optional<Expr> LinkerSections::address_of(const clang::VarDecl* variable) const {
  const auto found = addresses_.find(variable->getName());
  return found != addresses_.end() ? std::optional(found->second) : std::nullopt;
}

}  // namespace stratify::frontend
