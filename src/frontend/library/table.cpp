#include "frontend/library/table.h"

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>

#include "frontend/syntax/types.h"

namespace stratify::frontend {
namespace {

constexpr llvm::StringLiteral iso_table =
#include "iso.inc"
    ;
constexpr llvm::StringLiteral posix_table =
#include "posix.inc"
    ;

/// Splits at the first `separator` outside all brackets.
std::pair<llvm::StringRef, llvm::StringRef> split_outside(llvm::StringRef text, llvm::StringRef separator) {
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (depth == 0 && text.substr(at).starts_with(separator))
      return {text.take_front(at).trim(), text.substr(at + separator.size()).trim()};
    depth += static_cast<int>(text[at] == '(') - static_cast<int>(text[at] == ')');
  }
  return {text.trim(), ""};
}

/// Writes one line of a table as a C function.
class LineWriter {
 public:
  explicit LineWriter(const clang::FunctionDecl* function)
      : function_(function), context_(function->getASTContext()) {}

  std::optional<std::string> run(llvm::StringRef line) {
    auto [roles, result] = split_outside(line, "->");
    std::vector<std::string> parameters;
    while (!roles.empty()) {
      llvm::StringRef role;
      std::tie(role, roles) = split_outside(roles, ",");
      parameters.push_back(role == "..." ? role.str() : read_role(role, parameters.size()));
    }
    const bool is_variadic = !parameters.empty() && parameters.back() == "...";
    const auto [success, failure] = split_outside(result, "else ");
    std::string body = inputs_;
    if (!failure.empty()) body += "if (__maybe()) " + outcome(failure, false);
    body += outcome(success, true);
    if (!fits_ || is_variadic != function_->isVariadic() ||
        parameters.size() != function_->getNumParams() + static_cast<unsigned>(is_variadic) ||
        is_aggregate(context_, function_->getReturnType()))
      return std::nullopt;
    return fmt::format("{0} @({1}) {{ typedef {0} result;\n{2}}}\n", spell(function_->getReturnType()),
                       parameters.empty() ? "void" : llvm::join(parameters, ", "), body);
  }

 private:
  /// Gives the parameter's declaration.
  std::string read_role(llvm::StringRef role, unsigned index) {
    fits_ = fits_ && index < function_->getNumParams();
    if (!fits_) return {};
    const clang::QualType type = function_->getParamDecl(index)->getType();
    fits_ = (role == "_") == (type->isArithmeticType() && scalar_type(context_, type));
    if (role != "_" && role != "*") {
      const std::string self = fmt::format("${}", index + 1);
      const std::string guard = role.consume_back("?") ? "if (" + self + ") " : "";
      const auto [word, rest] = role.split('(');
      (role.starts_with("OUT") ? outputs_ : inputs_) += expand(
          fmt::format("{}{}({}{}{};\n", guard, word.str(), self, rest.empty() ? ")" : ", ", rest.str()));
    }
    return fmt::format("{} _{}", is_aggregate(context_, type) ? pointer_to(type) : spell(type), index + 1);
  }

  std::string outcome(llvm::StringRef result, bool succeeds) {
    const bool is_void = function_->getReturnType()->isVoidType();
    return fmt::format("{{ enum {{ ok = {:d} }};\n{}{} {}; }}\n", succeeds, outputs_, is_void ? "" : "return",
                       result.empty() && !is_void ? "ANY" : expand(result));
  }

  /// Replaces `$2` by the second parameter, `$0` by a variable of the result's type, and `$2.name` by that
  /// member of what it points to.
  std::string expand(llvm::StringRef text) {
    std::string code;
    while (text.contains('$') && fits_) {
      code += text.split('$').first;
      text = text.split('$').second;
      unsigned number = 0;
      fits_ = !text.consumeInteger(10, number) && number <= function_->getNumParams();
      if (!fits_) break;
      const clang::QualType type =
          number == 0 ? function_->getReturnType() : function_->getParamDecl(number - 1)->getType();
      std::string value = fmt::format("_{}", number);
      if (text.consume_front(".")) {
        const llvm::StringRef name = text.take_while([](char c) { return llvm::isAlnum(c) || c == '_'; });
        text = text.drop_front(name.size());
        value = member(value, type->getPointeeType(), name, 0).value_or("");
        fits_ = !value.empty();
      }
      code += value;
    }
    return code + text.str();
  }

  /// Also looks inside members, since headers hide nested ones behind macros.
  std::optional<std::string> member(const std::string& pointer, clang::QualType whole, llvm::StringRef name,
                                    std::uint64_t start) const {
    if (whole.isNull() || !whole->isRecordType() || whole->isIncompleteType()) return std::nullopt;
    for (const clang::FieldDecl* field : whole->getAsRecordDecl()->getDefinition()->fields()) {
      if (field->isBitField()) continue;
      const std::uint64_t offset = start + locate(context_, field).offset;
      if (field->getName() == name)
        return fmt::format("(*({})((char *){} + {}))", pointer_to(field->getType()), pointer, offset);
      if (std::optional<std::string> inner = member(pointer, field->getType(), name, offset)) return inner;
    }
    return std::nullopt;
  }

  std::string spell(clang::QualType type) const {
    if (type->isPointerType()) return pointer_to(type->getPointeeType());
    if (const auto* enumeration = type->getAs<clang::EnumType>())
      type = enumeration->getDecl()->getIntegerType();
    return type->isBooleanType() ? "_Bool" : type.getCanonicalType().getUnqualifiedType().getAsString();
  }

  /// A model sees a struct as an array of as many bytes.
  std::string pointer_to(clang::QualType type) const {
    if (type->isFunctionType()) return "void *";
    if (type->isPointerType()) return "void **";
    if (type->isIncompleteType() || !constant_size(context_, type)) return "char *";
    if (scalar_type(context_, type) && !type->isAtomicType()) return spell(type) + " *";
    return fmt::format("__typeof__(char[{}]) *", *constant_size(context_, type));
  }

  const clang::FunctionDecl* function_;
  const clang::ASTContext& context_;
  std::string inputs_;
  std::string outputs_;
  bool fits_ = true;
};

}  // namespace

ModelTable::ModelTable() {
  read(iso_table, true);
  read(posix_table, false);
}

// A line goes on while the next is indented.
void ModelTable::read(llvm::StringRef table, bool is_reserved) {
  while (!table.empty()) {
    std::size_t end = table.find('\n');
    while (table.substr(end).starts_with("\n ")) end = table.find('\n', end + 1);
    const auto [names, text] = table.take_front(end).split(':');
    table = table.substr(end).drop_front();
    if (names.starts_with("#")) continue;
    llvm::SmallVector<llvm::StringRef> list;
    llvm::SplitString(names, list);
    for (const llvm::StringRef name : list) lines_[name] = {text, is_reserved};
  }
}

std::optional<std::string> ModelTable::model(llvm::StringRef name,
                                             const clang::FunctionDecl* declaration) const {
  if (!declaration->getType()->isFunctionProtoType()) return std::nullopt;
  return LineWriter(declaration).run(lines_.lookup(name).text);
}

}  // namespace stratify::frontend
