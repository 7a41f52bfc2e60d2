#include "frontend/syntax/forms.h"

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
/// With their flags. Left out are library functions, and the builtins of other languages.
constexpr std::pair<const char*, std::string_view> builtins[] = {
#define BUILTIN(name, type, flags) {#name, flags},
#define LIBBUILTIN(name, type, flags, header, languages)
#define LANGBUILTIN(name, type, flags, languages)
#include <clang/Basic/Builtins.inc>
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
  for (const auto& [name, flags] : builtins) {
    const bool is_library_or_const = flags.find_first_of("Fc") != std::string_view::npos;
    EXPECT_TRUE(is_library_or_const || treatment_of(Family::builtin, name)) << name;
  }
}

TEST(Forms, OneWithoutADecisionIsNotSupported) {
  EXPECT_FALSE(treatment_of(Family::attribute, "InventedLater"));
  EXPECT_FALSE(is_supported(Family::attribute, "InventedLater"));
  EXPECT_TRUE(is_supported(Family::statement, "CXXBoolLiteralExpr"));
  EXPECT_FALSE(is_supported(Family::statement, "CXXThrowExpr"));
}

}  // namespace
}  // namespace stratify::frontend
