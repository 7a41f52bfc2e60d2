#include "frontend/syntax/initializers.h"

#include "frontend/versions/syntax.h"

namespace stratify::frontend {
namespace {

/// Whether the last byte of the type is in an array of characters.
bool ends_in_characters(const clang::ASTContext& context, clang::QualType type) {
  if (const clang::ConstantArrayType* array = context.getAsConstantArrayType(type))
    return element_count(array) > 0 &&
           (array->getElementType()->isCharType() || ends_in_characters(context, array->getElementType()));
  const clang::RecordDecl* record = type->getAsRecordDecl();
  if (record == nullptr || record->isUnion()) return false;
  return llvm::any_of(record->fields(), [&](const clang::FieldDecl* field) {
    return ends_in_characters(context, field->getType()) &&
           locate(context, field).offset + *constant_size(context, field->getType()) ==
               constant_size(context, type);
  });
}

struct PartWalker {
  const clang::ASTContext& context;
  llvm::function_ref<void(const InitializedPart&)> visit;
  /// The parts override an earlier value, as in `{.point = origin, .point.x = 1}`, so zeros must be stated.
  bool is_update = false;
  llvm::function_ref<void(const Gap&)> visit_gap;

  void walk(const InitializedPart& whole) const {
    if (whole.value == nullptr || isa<clang::NoInitExpr>(whole.value)) return;
    const auto* list = dyn_cast<clang::InitListExpr>(whole.value->IgnoreParens());
    if (is_update && has_implicit_zeros(whole, list)) visit({whole.member, whole.type, nullptr});
    if (isa<clang::ImplicitValueInitExpr>(whole.value)) return;
    if (const auto* update = dyn_cast<clang::DesignatedInitUpdateExpr>(whole.value)) {
      walk({whole.member, whole.type, update->getBase()});
      PartWalker{context, visit, true, visit_gap}.walk({whole.member, whole.type, update->getUpdater()});
    } else if (list == nullptr) {
      visit(whole);
    } else if (list->getNumInits() > 0) {
      walk_list(whole, list);
    }
  }

  static bool has_implicit_zeros(const InitializedPart& whole, const clang::InitListExpr* list) {
    if (list == nullptr)
      return isa<clang::ImplicitValueInitExpr>(whole.value) ||
             (whole.type->isArrayType() && as_string(whole.value) != nullptr);
    return list->hasArrayFiller() ? !isa<clang::NoInitExpr>(list->getArrayFiller())
                                  : list->getNumInits() == 0;
  }

  void walk_list(const InitializedPart& whole, const clang::InitListExpr* list) const {
    const clang::QualType type = whole.type.getAtomicUnqualifiedType();
    const bool is_one_value = list->isStringLiteralInit() || !is_aggregate(context, type) ||
                              (list->getNumInits() == 1 && list->getInit(0) != nullptr &&
                               context.hasSameUnqualifiedType(list->getInit(0)->getType(), type));
    if (is_one_value) {
      walk({whole.member, whole.type, list->getInit(0)});
    } else if (const clang::RecordDecl* record = type->getAsRecordDecl()) {
      walk_fields(list, record, whole.member.offset);
    } else if (const clang::QualType element = element_type(context, type); !element.isNull()) {
      walk_elements(list, element, whole.member.offset);
    } else {
      visit(whole);
    }
  }

  void walk_elements(const clang::InitListExpr* list, clang::QualType element, std::uint64_t offset) const {
    const std::uint64_t size = constant_size(context, element).value_or(0);
    for (const clang::Expr* value : list->inits()) {
      const auto visit_byte = [&](const clang::Expr* byte) {
        visit({{offset}, element, byte});
        offset += size;
      };
      if (value != nullptr && for_each_embedded_byte(value->IgnoreParenImpCasts(), visit_byte)) continue;
      // A vector may be made of shorter vectors.
      const bool is_subvector =
          value != nullptr && list->getType()->isVectorType() && value->getType()->isVectorType();
      const clang::QualType type = is_subvector ? value->getType() : element;
      walk({{offset}, type, value});
      offset += constant_size(context, type).value_or(0);
    }
  }

  void walk_fields(const clang::InitListExpr* list, const clang::RecordDecl* record,
                   std::uint64_t offset) const {
    unsigned next = 0;
    std::uint64_t covered = 0;
    bool is_after_characters = false;
    const auto cover = [&](std::uint64_t start, std::uint64_t bytes) {
      if (visit_gap && covered < start) visit_gap({offset + covered, start - covered, is_after_characters});
      covered = std::max(covered, start + bytes);
    };
    for (const clang::FieldDecl* field : record->fields()) {
      if (next == list->getNumInits() && !record->isUnion()) return;
      if (is_unnamed_bit_field(field) || (record->isUnion() && field != list->getInitializedFieldInUnion()))
        continue;
      Member member = locate(context, field);
      cover(member.offset,
            member.bits ? member.bits->unit_bytes : constant_size(context, field->getType()).value_or(0));
      is_after_characters = ends_in_characters(context, field->getType());
      member.offset += offset;
      walk({member, field->getType(), list->getInit(next++)});
    }
    cover(constant_size(context, declared_type(context, record)).value_or(0), 0);
  }
};

}  // namespace

void for_each_part(const clang::ASTContext& context, const InitializedPart& whole,
                   llvm::function_ref<void(const InitializedPart&)> visit) {
  PartWalker{context, visit}.walk(whole);
}

void for_each_gap(const clang::ASTContext& context, const InitializedPart& whole,
                  llvm::function_ref<void(const Gap&)> visit) {
  PartWalker{context, [](const InitializedPart&) {}, false, visit}.walk(whole);
}

const clang::StringLiteral* as_string(const clang::Expr* expr) {
  expr = expr->IgnoreParens();
  if (const auto* name = dyn_cast<clang::PredefinedExpr>(expr)) return name->getFunctionName();
  return dyn_cast<clang::StringLiteral>(expr);
}

}  // namespace stratify::frontend
