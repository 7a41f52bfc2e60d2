#include "frontend/syntax/sections.h"

#include <clang/AST/Attr.h>

#include "frontend/syntax/initializers.h"
#include "frontend/syntax/walk.h"

namespace stratify::frontend {
namespace {

bool contains_any(llvm::StringRef text, std::initializer_list<llvm::StringRef> words) {
  return llvm::any_of(words, [&](llvm::StringRef word) { return text.contains_insensitive(word); });
}

FunctionTable::Kind kind_of_table(const clang::VarDecl* variable) {
  const llvm::StringRef section = section_of(variable);
  if (contains_any(section, {"init_array", ".ctors"})) return FunctionTable::Kind::initializers;
  if (contains_any(section, {"fini_array", ".dtors"})) return FunctionTable::Kind::finalizers;
  // A linker script may also place the table by its name.
  const bool is_named_so = contains_any(variable->getName(), {"vector", "exception_table"}) &&
                           (!section.empty() || !variable->isReferenced());
  return is_named_so || contains_any(section, {"vec", "isr", "irq", "interrupt", "exception", "intList",
                                               "nvic", "reset"})
             ? FunctionTable::Kind::vectors
             : FunctionTable::Kind::other;
}

}  // namespace

llvm::StringRef section_of(const clang::Decl* decl) {
  for (const clang::Attr* attribute : decl->getMostRecentDecl()->attrs()) {
    if (const auto* section = dyn_cast<clang::SectionAttr>(attribute)) return section->getName();
    if (const auto* section = dyn_cast<clang::PragmaClangBSSSectionAttr>(attribute))
      return section->getName();
    if (const auto* section = dyn_cast<clang::PragmaClangDataSectionAttr>(attribute))
      return section->getName();
  }
  return "";
}

bool survives_reset(VariableSymbol variable) {
  return variable.decl->hasAttr<clang::LoaderUninitializedAttr>() ||
         variable.unit->has_dropped(variable.decl, {"noinit", "persistent"}) ||
         contains_any(section_of(variable.decl), {"noinit", "no_init", "uninit", "persist", "retain",
                                                  "retention", "backup", "bkp", "noload", "no_load"});
}

bool is_in_program_memory(VariableSymbol variable) {
  return variable.unit->has_dropped(variable.decl, {"progmem"});
}

std::vector<FunctionTable> function_tables(Symbols& symbols) {
  std::vector<FunctionTable> tables;
  const auto consider = [&](const Unit* unit, const clang::VarDecl* variable) {
    if (variable == nullptr || !variable->hasInit() || variable->hasLocalStorage()) return;
    FunctionTable table{variable->getName().str(), section_of(variable).str(), kind_of_table(variable)};
    if (table.section.empty() && table.kind == FunctionTable::Kind::other) return;
    const std::uint64_t width = *constant_size(*unit->context, unit->context->VoidPtrTy);
    for_each_part(
        *unit->context, {{0}, variable->getType(), variable->getInit()}, [&](const InitializedPart& part) {
          for_each_node(part.value, [&](const clang::Stmt* node) {
            const clang::FunctionDecl* function = named_function(node);
            if (const FunctionSymbol defined = function != nullptr
                                                   ? symbols.definition(FunctionSymbol{unit, function})
                                                   : FunctionSymbol{})
              table.entries.push_back({defined, part.member.offset / width});
          });
        });
    if (!table.entries.empty()) tables.push_back(std::move(table));
  };
  for (const std::unique_ptr<Unit>& unit : symbols.units())
    for (const clang::Decl* decl : unit->context->getTranslationUnitDecl()->decls())
      consider(unit.get(), dyn_cast<clang::VarDecl>(decl));
  for (const FunctionSymbol& function : symbols.functions())
    for (const clang::Decl* decl : function.decl->decls())
      consider(function.unit, dyn_cast<clang::VarDecl>(decl));
  return tables;
}

}  // namespace stratify::frontend
