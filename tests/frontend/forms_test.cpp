#include "frontend/syntax/forms.h"

#include <clang/Basic/Builtins.h>
#include <clang/Basic/IdentifierTable.h>
#include <clang/Basic/LangOptions.h>

#include "sources.h"

namespace stratify::frontend {
namespace {

/// The names that have no decision.
Lines undecided(Family family, std::initializer_list<const char*> names) {
  EXPECT_GT(names.size(), 40U);
  Lines found;
  for (const char* name : names)
    if (!treatment_of(family, name)) found.emplace_back(name);
  return found;
}

// clang-format off
constexpr std::initializer_list<const char*> attributes = {
#define ATTR(name) #name,
#include <clang/Basic/AttrList.inc>
};
constexpr std::initializer_list<const char*> casts = {
#define CAST_OPERATION(name) #name,
#include <clang/AST/OperationKinds.def>
};
constexpr std::initializer_list<const char*> statements = {
#define ABSTRACT_STMT(statement)
#define STMT(name, base) #name,
#include <clang/AST/StmtNodes.inc>
};
constexpr std::initializer_list<const char*> types = {
#define ABSTRACT_TYPE(name, base)
#define TYPE(name, base) #name,
#include <clang/AST/TypeNodes.inc>
};
constexpr std::initializer_list<const char*> builtin_types = {
#define BUILTIN_TYPE(name, singleton) #name,
#include <clang/AST/BuiltinTypes.def>
};
constexpr std::initializer_list<const char*> declarations = {
#define ABSTRACT_DECL(declaration)
#define DECL(name, base) #name,
#include <clang/AST/DeclNodes.inc>
};
// clang-format on

TEST(Forms, EachThatClangKnowsHasADecision) {
  EXPECT_EQ(undecided(Family::attribute, attributes), Lines{});
  EXPECT_EQ(undecided(Family::cast, casts), Lines{});
  EXPECT_EQ(undecided(Family::statement, statements), Lines{});
  EXPECT_EQ(undecided(Family::type, types), Lines{});
  EXPECT_EQ(undecided(Family::builtin_type, builtin_types), Lines{});
  EXPECT_EQ(undecided(Family::declaration, declarations), Lines{});
}

TEST(Forms, EachBuiltinWithAnEffectHasADecision) {
  const clang::LangOptions language;
  clang::IdentifierTable identifiers;
  clang::Builtin::Context builtins;
  builtins.initializeBuiltins(identifiers, language);
  EXPECT_GT(identifiers.size(), 1000U);
  Lines found;
  for (const auto& [name, identifier] : identifiers) {
    const unsigned id = identifier->getBuiltinID();
    if (!builtins.isConst(id) && !builtins.isLibFunction(id) && !builtins.isPredefinedLibFunction(id) &&
        !treatment_of(Family::builtin, name))
      found.emplace_back(name);
  }
  EXPECT_EQ(found, Lines{});
}

TEST(Forms, OneWithoutADecisionIsNotSupported) {
  EXPECT_FALSE(treatment_of(Family::attribute, "InventedLater"));
  EXPECT_FALSE(is_supported(Family::attribute, "InventedLater"));
  EXPECT_TRUE(is_supported(Family::statement, "CXXBoolLiteralExpr"));
  EXPECT_FALSE(is_supported(Family::statement, "CXXThrowExpr"));
}

/// An older Clang refuses these.
TEST_F(Sources, WhatNewerDialectsAddToKnownNodesIsNotSupported) {
  for (const auto& [text, form] :
       {std::pair("int main(void) { outer: for (;;) for (;;) break outer; }", "names its loop"),
        {"int main(int n) { return _Countof(int[n++]); }", "variable-length array"}}) {
    const Input input{.files = {write("main.c", text)}, .compiler_flags = {"-std=c2y"}};
    if (refusal(input).empty()) EXPECT_TRUE(mentions(testing::PrintToString(claims(load(input))), form));
  }
}

}  // namespace
}  // namespace stratify::frontend
