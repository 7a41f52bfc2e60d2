#include "frontend/contracts/description.h"

#include <clang/Basic/SourceManager.h>
#include <llvm/ADT/SetVector.h>

#include "frontend/contracts/outside_caller.h"
#include "frontend/syntax/types.h"

namespace stratify::frontend {
namespace {

bool is_written_in_main_file(const clang::Decl* decl) {
  const clang::SourceManager& sources = decl->getASTContext().getSourceManager();
  return sources.isWrittenInMainFile(sources.getExpansionLoc(decl->getLocation()));
}

/// The directive of the main file through which the declaration was read; empty if there is none.
std::string directive_for(const clang::Decl* decl) {
  const clang::SourceManager& sources = decl->getASTContext().getSourceManager();
  clang::SourceLocation location = sources.getExpansionLoc(decl->getLocation());
  while (location.isValid() && !sources.isWrittenInMainFile(location))
    location = sources.getIncludeLoc(sources.getFileID(location));
  if (location.isInvalid()) return {};
  const llvm::StringRef name = sources.getCharacterData(location);
  if (!name.starts_with("\"") && !name.starts_with("<")) return {};
  return "#include " + name.take_front(name.find_first_of("\">", 1) + 1).str();
}

class Describer {
 public:
  Interface run(Linker& linker, const std::vector<FunctionSymbol>& entries) && {
    for (const FunctionSymbol& entry : entries) {
      const clang::FunctionDecl* function = entry.decl;
      if (takes_arguments(function) || !function->hasWrittenPrototype()) continue;
      const clang::ASTContext& context = function->getASTContext();
      const Contract* contract = linker.contracts().find(function);
      EntryPoint& described =
          interface_.entries.emplace_back(EntryPoint{linker.function(entry, {}), prototype_of(function)});
      described.has_precondition =
          contract != nullptr &&
          !llvm::all_of(contract->preconditions, std::mem_fn(&ContractClause::is_array_parameter));
      if (is_aggregate(context, function->getReturnType()))
        described.result_bytes = *constant_size(context, function->getReturnType());
      for (const clang::FunctionDecl* declaration : function->redecls())
        if (!is_written_in_main_file(declaration)) need(declaration);
      need_type(function->getReturnType());
      if (function->getReturnType()->isPointerType()) {
        const std::size_t shape = shape_of(context, function->getReturnType()->getPointeeType());
        described.result_record = interface_.shapes[shape].name;
      }
      for (const clang::ParmVarDecl* parameter : function->parameters()) {
        need_type(parameter->getOriginalType());
        described.parameters.push_back({parameter->getName().str(), shape_of(context, parameter->getType())});
      }
    }
    for (const std::unique_ptr<Unit>& unit : linker.symbols().units()) print_needed(*unit->context);
    if (has_bool_) includes_.insert("#include <stdbool.h>");
    interface_.preamble.assign(includes_.begin(), includes_.end());
    interface_.preamble.insert(interface_.preamble.end(), definitions_.begin(), definitions_.end());
    return std::move(interface_);
  }

 private:
  using Texts = llvm::SetVector<std::string, std::vector<std::string>, std::set<std::string>>;

  static std::string prototype_of(const clang::FunctionDecl* function) {
    const clang::PrintingPolicy policy = function->getASTContext().getPrintingPolicy();
    std::string declarator;
    llvm::raw_string_ostream inner(declarator);
    inner << function->getName() << '(';
    for (const clang::ParmVarDecl* parameter : function->parameters())
      parameter->getOriginalType().print(inner << (parameter == function->getParamDecl(0) ? "" : ", "),
                                         policy, parameter->getName());
    inner << (function->isVariadic() ? ", ...)" : function->param_empty() ? "void)" : ")");
    std::string text;
    llvm::raw_string_ostream stream(text);
    function->getReturnType().print(stream, policy, declarator);
    return text;
  }

  void need(const clang::Decl* decl) {
    if (!needed_.insert(decl).second) return;
    if (!is_written_in_main_file(decl)) {
      if (const std::string directive = directive_for(decl); !directive.empty()) includes_.insert(directive);
    }
    if (const auto* alias = dyn_cast<clang::TypedefNameDecl>(decl)) need_type(alias->getUnderlyingType());
    if (const auto* record = dyn_cast<clang::RecordDecl>(decl))
      for (const clang::FieldDecl* field : record->fields()) need_type(field->getType());
  }

  void need_type(clang::QualType type) {
    if (type->isBooleanType()) has_bool_ = true;
    if (const auto* alias = type->getAs<clang::TypedefType>()) return need(alias->getDecl());
    if (const clang::TagDecl* tag = type->getAsTagDecl())
      return need(tag->getDefinition() != nullptr ? tag->getDefinition() : tag);
    if (type->isPointerType()) return need_type(type->getPointeeType());
    if (const clang::ArrayType* array = type->getAsArrayTypeUnsafe())
      return need_type(array->getElementType());
    if (const auto* function = type->getAs<clang::FunctionProtoType>()) {
      need_type(function->getReturnType());
      for (const clang::QualType parameter : function->param_types()) need_type(parameter);
    }
  }

  /// A type that no header defines is defined again. A struct without a tag is printed with its `typedef`.
  void print_needed(const clang::ASTContext& context) {
    for (clang::Decl* decl : context.getTranslationUnitDecl()->decls()) {
      auto* tag = dyn_cast<clang::TagDecl>(decl);
      if (!needed_.contains(decl) || !isa<clang::TypeDecl>(decl) || !is_written_in_main_file(decl) ||
          (tag != nullptr && tag->getTypedefNameForAnonDecl() != nullptr))
        continue;
      const auto* alias = dyn_cast<clang::TypedefNameDecl>(decl);
      std::string text;
      llvm::raw_string_ostream stream(text);
      clang::PrintingPolicy policy = context.getPrintingPolicy();
      policy.IncludeTagDefinition = alias != nullptr && alias->getAnonDeclWithTypedefName() != nullptr;
      decl->print(stream, policy);
      definitions_.insert(text + ";");
    }
  }

  std::size_t shape_of(const clang::ASTContext& context, clang::QualType written) {
    const clang::QualType type = written.getCanonicalType().getUnqualifiedType();
    const auto [entry, is_new] = shapes_.try_emplace(type.getTypePtr(), interface_.shapes.size());
    const std::size_t index = entry->second;
    if (!is_new) return index;
    interface_.shapes.emplace_back();
    Shape shape{.size = constant_size(context, type).value_or(1),
                .is_character = type == context.CharTy,
                .is_void = type->isVoidType()};
    const clang::RecordDecl* record = type->isIncompleteType() ? nullptr : type->getAsRecordDecl();
    if (type->isPointerType()) {
      shape.kind = Shape::Kind::pointer;
      shape.inner = shape_of(context, type->getPointeeType());
      shape.points_to_const = points_to_const(type);
    } else if (const std::optional<ir::Type> scalar = scalar_type(context, type)) {
      shape.kind = Shape::Kind::number;
      shape.type = *scalar;
    } else if (const clang::ConstantArrayType* array = context.getAsConstantArrayType(type)) {
      shape.kind = Shape::Kind::array;
      shape.inner = shape_of(context, array->getElementType());
    } else if (record != nullptr && record->isStruct() &&
               (context.getFILEType().isNull() || !context.hasSameType(type, context.getFILEType()))) {
      shape.kind = Shape::Kind::record;
      shape.name = type.getAsString();
      for (const clang::FieldDecl* field : record->fields())
        if (!field->isBitField())
          shape.members.push_back(
              {field->getName().str(), locate(context, field).offset, shape_of(context, field->getType())});
    } else if (type->isVoidType() || (record != nullptr && record->isUnion())) {
      shape.kind = Shape::Kind::bytes;
    }
    interface_.shapes[index] = std::move(shape);
    return index;
  }

  Interface interface_;
  std::map<const clang::Type*, std::size_t> shapes_;
  llvm::DenseSet<const clang::Decl*> needed_;
  Texts includes_;
  Texts definitions_;
  bool has_bool_ = false;  ///< It is printed by the name of a macro, which no declaration leads to.
};

}  // namespace

Interface describe_entries(Linker& linker, const std::vector<FunctionSymbol>& entries) {
  return Describer().run(linker, entries);
}

}  // namespace stratify::frontend
