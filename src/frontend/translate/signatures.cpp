#include "frontend/translate/signatures.h"

#include "frontend/syntax/types.h"

namespace stratify::frontend {
namespace {

clang::QualType passed_type(const clang::FunctionDecl* definition, unsigned index) {
  const clang::ASTContext& context = definition->getASTContext();
  const clang::QualType type = definition->getParamDecl(index)->getType();
  if (definition->hasWrittenPrototype()) return type;
  // Clang gives an old-style definition a prototype, of an earlier declaration or of the promoted types.
  if (const auto* prototype = definition->getType()->getAs<clang::FunctionProtoType>())
    return prototype->getParamType(index);
  if (type->isSpecificBuiltinType(clang::BuiltinType::Float)) return context.DoubleTy;
  return context.isPromotableIntegerType(type) ? context.getPromotedIntegerType(type) : type;
}

/// How a value of the type lies in registers or on the stack.
std::string passing_key(const clang::ASTContext& context, clang::QualType type) {
  if (type->isVoidType()) return "void";
  if (const std::optional<ir::Type> scalar = scalar_type(context, type)) {
    // A narrow integer is extended by its sign.
    const bool is_extended =
        scalar->is_integer() && scalar->is_signed && scalar->bits < context.getIntWidth(context.IntTy);
    return std::to_string(static_cast<int>(scalar->kind)) + (is_extended ? "s" : "u") +
           std::to_string(scalar->bits);
  }
  std::string key = "{" + std::to_string(constant_size(context, type).value_or(0));
  has_part(type, [&](clang::QualType part) {
    if (scalar_type(context, part)) key += " " + passing_key(context, part);
    return false;
  });
  return key;
}

}  // namespace

ir::SignatureId Signatures::of(const clang::FunctionDecl* definition) {
  std::vector<clang::QualType> parameters;
  parameters.reserve(definition->getNumParams());
  for (unsigned i = 0; i < definition->getNumParams(); ++i) parameters.push_back(passed_type(definition, i));
  return number(definition->getASTContext(), definition->getFunctionType(), std::move(parameters));
}

ir::SignatureId Signatures::wanted_by(const clang::ASTContext& context, const clang::CallExpr* call) {
  std::vector<clang::QualType> arguments;
  for (const clang::Expr* argument : call->arguments()) arguments.push_back(argument->getType());
  return number(context, call->getCallee()->getType()->getPointeeType()->getAs<clang::FunctionType>(),
                std::move(arguments));
}

ir::SignatureId Signatures::number(const clang::ASTContext& context, const clang::FunctionType* type,
                                   std::vector<clang::QualType> promoted) {
  if (type == nullptr) return ir::none;
  clang::QualType whole(type, 0);
  if (!isa<clang::FunctionProtoType>(type)) {
    for (clang::QualType& parameter : promoted) parameter = context.getSignatureParameterType(parameter);
    whole = context.getFunctionType(type->getReturnType(), promoted,
                                    clang::FunctionProtoType::ExtProtoInfo(type->getCallConv()));
  }
  return numbers_.try_emplace(type_key(whole), numbers_.size()).first->second;
}

Disagreement::Disagreement(const clang::ASTContext& context, const clang::CallExpr* call,
                           const clang::FunctionDecl* definition) {
  const clang::FunctionDecl* declaration = call->getDirectCallee();
  const clang::ASTContext& theirs = definition->getASTContext();
  const unsigned named = declaration->isVariadic() ? declaration->getNumParams() : call->getNumArgs();
  in_arguments =
      named != definition->getNumParams() || declaration->isVariadic() != definition->isVariadic() ||
      declaration->getFunctionType()->getCallConv() != definition->getFunctionType()->getCallConv();
  for (unsigned i = 0; i < named && !in_arguments; ++i)
    in_arguments =
        passing_key(context, call->getArg(i)->getType()) != passing_key(theirs, passed_type(definition, i));
  in_result = passing_key(context, call->getType()) != passing_key(theirs, definition->getReturnType());
  // The address of a struct that is returned is passed like an argument.
  if (is_aggregate(context, call->getType()) || is_aggregate(theirs, definition->getReturnType()))
    in_arguments = in_arguments || in_result;
}

}  // namespace stratify::frontend
