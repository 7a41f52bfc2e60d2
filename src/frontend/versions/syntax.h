#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Attr.h>
#include <clang/AST/Expr.h>
#include <clang/Basic/Version.h>

#include <string>

/// This folder holds all that differs between the versions of Clang. Here: the syntax tree.
namespace stratify::frontend {

inline unsigned bit_width([[maybe_unused]] const clang::ASTContext& context, const clang::FieldDecl* field) {
#if CLANG_VERSION_MAJOR >= 20
  return field->getBitWidthValue();
#else
  return field->getBitWidthValue(context);
#endif
}

inline bool is_unnamed_bit_field(const clang::FieldDecl* field) {
  return field->isBitField() && !field->getDeclName();
}

inline std::uint64_t element_count(const clang::ConstantArrayType* array) {
  return array->getSize().getZExtValue();
}

inline clang::QualType declared_type(const clang::ASTContext& context, const clang::TypeDecl* decl) {
  return context.getTypeDeclType(decl);
}

inline std::string assembly_text(const clang::GCCAsmStmt* statement) {
#if CLANG_VERSION_MAJOR >= 21
  return statement->getAsmString();
#else
  return statement->getAsmString()->getString().str();
#endif
}

/// Of a constructor or a destructor.
template <typename Attribute>
int priority_of([[maybe_unused]] const clang::ASTContext& context, const Attribute* attribute) {
#if CLANG_VERSION_MAJOR >= 22
  const clang::Expr* priority = attribute->getPriority();
  return priority == nullptr ? Attribute::DefaultPriority
                             : priority->EvaluateKnownConstInt(context).getExtValue();
#else
  return attribute->getPriority();
#endif
}

/// Whether it is an `#embed`, whose bytes are then visited. All are one node, which changes.
inline bool for_each_embedded_byte([[maybe_unused]] const clang::Expr* expr,
                                   [[maybe_unused]] llvm::function_ref<void(const clang::Expr*)> visit) {
#if CLANG_VERSION_MAJOR >= 19
  if (const auto* embed = dyn_cast<clang::EmbedExpr>(expr)) {
    for (const clang::IntegerLiteral* byte : embed->underlying_data_elements()) visit(byte);
    return true;
  }
#endif
  return false;
}

/// As in `break outer;`, which has the same kind of node as `break;`.
inline bool names_its_loop([[maybe_unused]] const clang::Stmt* statement) {
#if CLANG_VERSION_MAJOR >= 22
  const auto* jump = dyn_cast<clang::LoopControlStmt>(statement);
  return jump != nullptr && jump->hasLabelTarget();
#else
  return false;
#endif
}

}  // namespace stratify::frontend
