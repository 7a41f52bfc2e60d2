#include "frontend/syntax/initializers.h"

namespace stratify::frontend {
namespace {

using Visitor = llvm::function_ref<void(const InitializedPart&)>;

/// Null unless the type is an array, a vector or a complex number.
clang::QualType element_type(const clang::ASTContext& context, clang::QualType type) {
  if (const clang::ArrayType* array = context.getAsArrayType(type)) return array->getElementType();
  if (const auto* vector = type->getAs<clang::VectorType>()) return vector->getElementType();
  if (const auto* complex = type->getAs<clang::ComplexType>()) return complex->getElementType();
  return {};
}

void visit_elements(const clang::ASTContext& context, const clang::InitListExpr* list,
                    clang::QualType element, std::uint64_t offset, Visitor visit) {
  const std::uint64_t size = constant_size(context, element).value_or(0);
  for (const clang::Expr* value : list->inits()) {
    if (const auto* embed =
            value != nullptr ? dyn_cast<clang::EmbedExpr>(value->IgnoreParenImpCasts()) : nullptr) {
      for (const clang::IntegerLiteral* byte : embed->underlying_data_elements()) {
        visit({{offset}, element, byte});
        offset += size;
      }
      continue;
    }
    // A vector may be made of shorter vectors.
    const bool is_subvector =
        value != nullptr && list->getType()->isVectorType() && value->getType()->isVectorType();
    const clang::QualType type = is_subvector ? value->getType() : element;
    for_each_part(context, {{offset}, type, value}, visit);
    offset += constant_size(context, type).value_or(0);
  }
}

void visit_fields(const clang::ASTContext& context, const clang::InitListExpr* list,
                  const clang::RecordDecl* record, std::uint64_t offset, Visitor visit) {
  unsigned next = 0;
  for (const clang::FieldDecl* field : record->fields()) {
    if (next == list->getNumInits()) return;
    if (field->isUnnamedBitField() || (record->isUnion() && field != list->getInitializedFieldInUnion()))
      continue;
    Member member = locate(context, field);
    member.offset += offset;
    for_each_part(context, {member, field->getType(), list->getInit(next++)}, visit);
  }
}

}  // namespace

void for_each_part(const clang::ASTContext& context, const InitializedPart& whole, Visitor visit) {
  if (whole.value == nullptr || isa<clang::ImplicitValueInitExpr, clang::NoInitExpr>(whole.value)) return;
  const auto descend = [&](const clang::Expr* value) {
    for_each_part(context, {whole.member, whole.type, value}, visit);
  };
  if (const auto* update = dyn_cast<clang::DesignatedInitUpdateExpr>(whole.value)) {
    descend(update->getBase());
    descend(update->getUpdater());
    return;
  }
  const auto* list = dyn_cast<clang::InitListExpr>(whole.value->IgnoreParens());
  if (list == nullptr) {
    visit(whole);
    return;
  }
  if (list->getNumInits() == 0) return;
  const clang::QualType type = whole.type.getAtomicUnqualifiedType();
  const bool is_one_value = list->isStringLiteralInit() || !is_aggregate(context, type) ||
                            (list->getNumInits() == 1 && list->getInit(0) != nullptr &&
                             context.hasSameUnqualifiedType(list->getInit(0)->getType(), type));
  if (is_one_value) {
    descend(list->getInit(0));
  } else if (const clang::RecordDecl* record = type->getAsRecordDecl()) {
    visit_fields(context, list, record, whole.member.offset, visit);
  } else if (const clang::QualType element = element_type(context, type); !element.isNull()) {
    visit_elements(context, list, element, whole.member.offset, visit);
  } else {
    visit(whole);
  }
}

const clang::StringLiteral* as_string(const clang::Expr* expr) {
  expr = expr->IgnoreParens();
  if (const auto* name = dyn_cast<clang::PredefinedExpr>(expr)) return name->getFunctionName();
  return dyn_cast<clang::StringLiteral>(expr);
}

}  // namespace stratify::frontend
