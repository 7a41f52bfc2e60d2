#include "frontend/syntax/types.h"

#include <clang/AST/RecordLayout.h>
#include <clang/Basic/TargetInfo.h>
#include <llvm/ADT/StringExtras.h>

#include "frontend/emit/value.h"
#include "frontend/versions/syntax.h"

namespace stratify::frontend {
namespace {

/// Nested structs can have exponentially many fields; those past this number have no name in invariants.
constexpr std::size_t max_fields = 512;

void list_fields(const clang::ASTContext& context, clang::QualType type, const std::string& path,
                 std::uint64_t offset, std::size_t& budget, std::vector<ir::Field>& fields) {
  if (const std::optional<ir::Type> scalar = scalar_type(context, type)) {
    if (!type.isVolatileQualified()) fields.push_back({path, offset, *scalar});
    return;
  }
  const clang::RecordDecl* record = type->getAsRecordDecl();
  if (record == nullptr || !record->isCompleteDefinition() || type.isVolatileQualified()) return;
  for (const clang::FieldDecl* field : record->fields()) {
    if (budget == 0) return;
    --budget;
    if (field->isBitField()) continue;
    const std::string name = field->getName().empty() ? path : path + "." + field->getName().str();
    list_fields(context, field->getType(), name, offset + locate(context, field).offset, budget, fields);
  }
}

}  // namespace

std::optional<ir::Type> scalar_type(const clang::ASTContext& context, clang::QualType type) {
  type = type.getAtomicUnqualifiedType();
  if (type->isPointerType() || type->isNullPtrType()) return ir::Type::pointer();
  if (type->isIntegerType()) return ir::Type::integer(context.getIntWidth(type), type->isSignedIntegerType());
  if (type->isRealFloatingType())
    return ir::Type::floating(llvm::APFloat::getSizeInBits(context.getFloatTypeSemantics(type)));
  return std::nullopt;
}

bool is_aggregate(const clang::ASTContext& context, clang::QualType type) {
  return !type->isVoidType() && !type->isFunctionType() && !scalar_type(context, type);
}

clang::QualType element_type(const clang::ASTContext& context, clang::QualType type) {
  if (const clang::ArrayType* array = context.getAsArrayType(type)) return array->getElementType();
  if (const auto* vector = type->getAs<clang::VectorType>()) return vector->getElementType();
  if (const auto* complex = type->getAs<clang::ComplexType>()) return complex->getElementType();
  return {};
}

bool points_to_const(clang::QualType type) {
  return type->isPointerType() && type->getPointeeType().isConstQualified();
}

std::optional<std::uint64_t> constant_size(const clang::ASTContext& context, clang::QualType type) {
  if (type->isVoidType() || type->isFunctionType()) return 1;
  if (type->isIncompleteType() || type->isPlaceholderType() || !type->isConstantSizeType())
    return std::nullopt;
  return context.getTypeSizeInChars(type).getQuantity();
}

ir::Object describe_object(const clang::ASTContext& context, clang::QualType type) {
  const clang::QualType element = context.getBaseElementType(type);
  ir::Object object{.size = type->isVoidType() ? std::nullopt : constant_size(context, type),
                    .is_constant = element.isConstQualified(),
                    .is_volatile = element.isVolatileQualified(),
                    .alignment = alignment_of(context, type)};
  if (const clang::ArrayType* array = context.getAsArrayType(type))
    object.element_size = constant_size(context, array->getElementType()).value_or(0);
  std::size_t budget = max_fields;
  list_fields(context, type, "", 0, budget, object.fields);
  return object;
}

Member locate(const clang::ASTContext& context, const clang::FieldDecl* field) {
  const std::uint64_t start = context.getFieldOffset(field);
  if (!field->isBitField()) return {start / 8, std::nullopt};

  const unsigned width = bit_width(context, field);
  std::uint64_t first = start / 8;
  std::uint64_t end = (start + width + 7) / 8;
  if (!field->getParent()->isUnion()) {
    first = end = 0;
    for (const clang::FieldDecl* other : field->getParent()->fields()) {
      if (!other->isBitField()) continue;
      const std::uint64_t offset = context.getFieldOffset(other);
      if (offset >= end * 8) {
        if (other->getFieldIndex() > field->getFieldIndex()) break;
        first = offset / 8;
      }
      end = (offset + bit_width(context, other) + 7) / 8;
    }
  }
  const std::uint64_t shift =
      context.getTargetInfo().isBigEndian() ? end * 8 - start - width : start - first * 8;
  return {first, BitField{static_cast<unsigned>(end - first), static_cast<unsigned>(shift),
                          ir::Type::integer(width, field->getType()->isSignedIntegerType())}};
}

Integer to_integer(const llvm::APSInt& value) {
  if (value.isRepresentableByInt64()) return value.getExtValue();
  return *Integer::parse(llvm::toString(value, 10));
}

ir::Expr to_real(llvm::APFloat value, ir::Type type) {
  if (!type.is_ieee()) return ir::Expr::any(type);
  bool loses_information = false;
  value.convert(llvm::APFloat::IEEEdouble(), llvm::APFloat::rmNearestTiesToEven, &loses_information);
  return ir::Expr::real(value.convertToDouble(), type);
}

std::string type_key(clang::QualType type) {
  const auto qualified = [](clang::QualType inner) {
    return std::to_string(inner.getCVRQualifiers() & ~clang::Qualifiers::Restrict) + type_key(inner);
  };
  type = type.getCanonicalType().getUnqualifiedType();
  if (type->isPointerType()) return qualified(type->getPointeeType()) + "*";
  if (const clang::ArrayType* array = type->getAsArrayTypeUnsafe())
    return type_key(array->getElementType()) + "[]";
  if (const auto* function = type->getAs<clang::FunctionType>()) {
    std::string key = type_key(function->getReturnType()) + "(";
    if (const auto* prototype = dyn_cast<clang::FunctionProtoType>(function)) {
      for (const clang::QualType parameter : prototype->param_types()) key += type_key(parameter) + ",";
      if (prototype->isVariadic()) key += "...";
    }
    return key + ")" + clang::FunctionType::getNameForCallConv(function->getCallConv()).str();
  }
  const clang::TagDecl* tag = type->getAsTagDecl();
  if (tag == nullptr) return type->isBooleanType() ? "_Bool" : type.getAsString();
  if (const auto* enumeration = dyn_cast<clang::EnumDecl>(tag);
      enumeration != nullptr && enumeration->isComplete())
    return type_key(enumeration->getIntegerType());
  std::string key = tag->getKindName().str() + " " + tag->getName().str();
  if (const auto* record = dyn_cast<clang::RecordDecl>(tag); record != nullptr && record->getName().empty())
    for (const clang::FieldDecl* field : record->fields()) key += " " + field->getName().str();
  return key;
}

bool has_part(clang::QualType type, llvm::function_ref<bool(clang::QualType)> test) {
  llvm::SmallVector<clang::QualType> pending{type};
  llvm::SmallPtrSet<const clang::RecordDecl*, 8> seen;
  while (!pending.empty()) {
    const clang::QualType part = pending.pop_back_val();
    if (test(part)) return true;
    if (const clang::ArrayType* array = part->getAsArrayTypeUnsafe())
      pending.push_back(array->getElementType());
    if (const clang::RecordDecl* record = part->getAsRecordDecl();
        record != nullptr && seen.insert(record).second)
      for (const clang::FieldDecl* field : record->fields()) pending.push_back(field->getType());
  }
  return false;
}

bool has_volatile_part(clang::QualType type) {
  return has_part(type, [](clang::QualType part) { return part.isVolatileQualified(); });
}

std::uint64_t alignment_of(const clang::ASTContext& context, clang::QualType type) {
  if (type->isFunctionType() || type->isPlaceholderType() ||
      context.getBaseElementType(type)->isIncompleteType())
    return 1;
  return context.getTypeAlignInChars(type).getQuantity();
}

}  // namespace stratify::frontend
