#include "frontend/parse/dialect.h"

#include <clang/Basic/Attributes.h>

namespace stratify::frontend {
namespace {

namespace tok = clang::tok;

/// Records an option of `optimize` that changes what the code means.
void see_optimization(const clang::Preprocessor& preprocessor, Unit& unit, const clang::Token& token) {
  if (token.isNot(tok::string_literal)) return;
  const std::string spelling = preprocessor.getSpelling(token);
  const llvm::StringRef option = llvm::StringRef(spelling).trim('"');
  const auto has = [&](llvm::StringRef word) { return option.contains(word); };
  if (!has("no-fast") && !has("no-unsafe") &&
      llvm::any_of(std::array{"fast", "finite-math", "unsafe-math", "associative", "reciprocal", "no-wrapv",
                              "short-enums", "pack-struct"},
                   has))
    unit.dropped.push_back({"optimize(" + spelling + ")", token.getLocation()});
}

class DroppedPragma : public clang::PragmaHandler {
 public:
  DroppedPragma(llvm::StringRef name, Unit& unit) : PragmaHandler(name), unit_(unit) {}

  void HandlePragma(clang::Preprocessor& preprocessor, clang::PragmaIntroducer /*introducer*/,
                    clang::Token& token) override {
    if (getName() != "optimize") unit_.dropped.push_back({"#pragma " + getName().str(), token.getLocation()});
    for (; token.isNot(tok::eod); preprocessor.Lex(token)) see_optimization(preprocessor, unit_, token);
  }

 private:
  Unit& unit_;
};

}  // namespace

// The preprocessor owns its handlers.
GccDialect::GccDialect(clang::Preprocessor& preprocessor, Unit& unit)
    : preprocessor_(preprocessor), unit_(unit) {
  preprocessor.AddPragmaHandler("GCC", new DroppedPragma("optimize", unit));
  for (const char* name :
       {"scalar_storage_order", "location", "vector", "interrupt", "bitfields", "NOINIT", "PERSISTENT"})
    preprocessor.AddPragmaHandler(new DroppedPragma(name, unit));
}

void GccDialect::see(clang::Token& token) {
  if (token.is(tok::l_paren)) ++parentheses_;
  if (token.is(tok::r_paren)) --parentheses_;
  if (token.is(tok::kw___attribute)) attribute_depth_ = parentheses_;
  if (token.is(tok::kw_asm)) assembly_depth_ = parentheses_;
  if (token.is(tok::r_paren)) {
    if (attribute_depth_ == parentheses_) attribute_depth_.reset();
    if (assembly_depth_ == parentheses_) assembly_depth_.reset();
    is_optimizing_ = false;
  }
  if (is_optimizing_) see_optimization(preprocessor_, unit_, token);
  if (assembly_depth_ == parentheses_ - 1) see_in_assembly(token);
  if (const clang::IdentifierInfo* name =
          token.isLiteral() || token.is(tok::eof) ? nullptr : token.getIdentifierInfo()) {
    if (attribute_depth_ == parentheses_ - 2) {
      see_attribute(token, nullptr);
    } else if (previous_ == tok::coloncolon && !assembly_depth_) {
      see_attribute(token, last_name_);
    }
    last_name_ = name;
  }
  follow_declarations(token);
  previous_ = token.getKind();
}

void GccDialect::see_attribute(clang::Token& name, const clang::IdentifierInfo* scope) {
  llvm::StringRef plain = name.getIdentifierInfo()->getName();
  if (plain.starts_with("__") && plain.ends_with("__")) plain = plain.drop_front(2).drop_back(2);
  is_optimizing_ = plain == "optimize";
  const auto syntax =
      scope != nullptr ? clang::AttributeCommonInfo::AS_C23 : clang::AttributeCommonInfo::AS_GNU;
  // Clang allows only assembly in a naked function. It knows `interrupt` only for some targets.
  if (plain == "naked") {
    name.setIdentifierInfo(preprocessor_.getIdentifierInfo("noinline"));
  } else if (plain != "interrupt" &&
             clang::hasAttribute(syntax, scope, name.getIdentifierInfo(), preprocessor_.getTargetInfo(),
                                 preprocessor_.getLangOpts()) != 0) {
    return;
  }
  unit_.dropped.push_back({plain.str(),
                           name.getLocation(),
                           {declaration_start_.isValid() ? declaration_start_ : name.getLocation(), {}}});
}

// Clang checks that a constant operand is in range even in a branch that is never taken, as in <avr/wdt.h>.
void GccDialect::see_in_assembly(clang::Token& token) {
  if (token.isNot(tok::string_literal) ||
      !llvm::is_contained({tok::colon, tok::coloncolon, tok::comma, tok::r_square}, previous_))
    return;
  const std::string constraint = preprocessor_.getSpelling(token);
  if (constraint.size() == 3 && constraint[1] >= 'I' && constraint[1] <= 'P')
    preprocessor_.CreateString("\"i\"", token, token.getLocation(), token.getLocation());
}

void GccDialect::follow_declarations(const clang::Token& token) {
  if (token.is(tok::semi) || (token.is(tok::l_brace) && previous_ == tok::r_paren))
    for (; first_open_ < unit_.dropped.size(); ++first_open_)
      unit_.dropped[first_open_].declaration.setEnd(token.getLocation());
  if (declaration_start_.isInvalid() || token.isOneOf(tok::semi, tok::l_brace, tok::r_brace))
    declaration_start_ = token.getLocation();
}

}  // namespace stratify::frontend
